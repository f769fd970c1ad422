//! Checks against canonical LR(1).
