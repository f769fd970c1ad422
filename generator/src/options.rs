//! What a caller can choose from outside the grammar.
