//! What only emitted code calls.
