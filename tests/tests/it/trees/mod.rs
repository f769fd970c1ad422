//! Trees, errors and recovery.
