//! The worked cases, the choice of engine, and standalone output.
