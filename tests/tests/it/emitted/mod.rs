//! Emitted code, as text and running.
