//! Every tree of an input, shared.
