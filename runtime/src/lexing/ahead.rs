//! Finds the next token without a lexer, for a grammar whose tokens are all plain patterns.

use super::{LexTables, Memo, Mode, Role};

impl LexTables {
    /// Where the first token from `at` on starts that is not skipped, or `None` if there is none.
    pub fn next_start(&self, memo: &mut Memo, input: &[u8], mut at: usize) -> Option<usize> {
        const BOM: &[u8] = "\u{FEFF}".as_bytes();
        if at == 0 && self.skips_bom && input.starts_with(BOM) {
            at = BOM.len();
        }
        let start = self.start(Mode::MAIN, self.every_token, false);
        while at < input.len() {
            let (terminal, end) = self.scan(memo, input, at, start);
            if !self.role(terminal).has(Role::SKIPPED) {
                return Some(at);
            }
            at = end;
        }
        None
    }
}
