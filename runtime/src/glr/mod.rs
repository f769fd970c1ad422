//! Generalised LR.
