//! Runs a plan with no compile step.
