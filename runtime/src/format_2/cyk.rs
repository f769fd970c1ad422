//! The `cyk` engine and its tables.

pub use crate::engines::cyk::{Cyk, CykTables};

constructors! {
    CykTables;
    lists {
        with_entries(entries: u32);
        with_nullable(nullable: bool);
        with_terminal_rule_starts(terminal_rule_starts: u32);
        with_terminal_rules(terminal_rules: u32);
        with_pair_starts(pair_starts: u32);
        with_pairs(pairs: u32);
        with_production_starts(production_starts: u32);
        with_productions(productions: u32);
        with_symbol_starts(symbol_starts: u32);
        with_symbols(symbols: u32);
    }
    values {}
}
