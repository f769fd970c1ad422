//! LR automata, conflicts and yacc import.
