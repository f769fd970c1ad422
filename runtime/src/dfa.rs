//! The engine with no stack.
