//! The `grammar!` macro.
