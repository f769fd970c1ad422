//! The LR automaton, its tables, conflict reports and the yacc importer.

mod automaton;
mod canonical;
