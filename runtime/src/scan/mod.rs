//! Kernels that pass over a run of bytes of one class.
