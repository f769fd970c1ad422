//! The LR tables, which the `dpda` and `pda` engines share.

pub use crate::engines::lr::LrTables;

constructors! {
    LrTables;
    lists {
        with_starts(starts: u32);
        with_action_rows(action_rows: u32);
        with_shared_rows(shared_rows: u32);
        with_actions(actions: u32);
        with_action_checks(action_checks: u16);
        with_default_actions(default_actions: u32);
        with_splits(splits: u32);
        with_goto_columns(goto_columns: u32);
        with_gotos(gotos: u32);
        with_goto_checks(goto_checks: u32);
        with_default_gotos(default_gotos: u32);
        with_left_sides(left_sides: u32);
        with_lengths(lengths: u32);
        with_contexts(contexts: u16);
        with_exits(exits: u32);
        with_error_reductions(error_reductions: u32);
    }
    values {
        with_prunes_stacks(prunes_stacks: bool = false);
        with_terminal_count(terminal_count: u16 = 0);
    }
}
