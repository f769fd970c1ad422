//! Forests, and trees from the general engines.

use super::parser::Strings;
pub use crate::forest::Forest;
pub use crate::forest::general::{General, parse_forest};
pub use crate::forest::tables::ForestTables;

constructors! {
    ForestTables;
    lists {
        with_rule_roles(rule_roles: u8);
        with_alternative_rules(alternative_rules: u32);
        with_production_starts(production_starts: u32);
        with_productions(productions: u32);
        with_roots(roots: u32);
        with_piece_alternatives(piece_alternatives: u32);
        with_piece_widths(piece_widths: u32);
        with_piece_ends(piece_ends: u32);
        with_piece_parts(piece_parts: u32);
        with_choices(choices: u32);
        with_opening_starts(opening_starts: u32);
        with_openings(openings: u32);
        with_cycles(cycles: u32);
    }
    values {
        with_precedence_resolved(precedence_resolved: bool = false);
        with_settles_all(settles_all: bool = false);
        with_keeps_spines(keeps_spines: bool = false);
        with_token_names(token_names: Strings = Strings::new("", &[]));
        with_rule_names(rule_names: Strings = Strings::new("", &[]));
        with_alternative_names(alternative_names: Strings = Strings::new("", &[]));
    }
}
