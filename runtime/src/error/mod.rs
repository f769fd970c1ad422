//! Why an input was refused.
