//! Error recovery.
