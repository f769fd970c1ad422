//! JSON through `build.rs`: a validator and a borrowed value tree.
