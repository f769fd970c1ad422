//! Gives kinds to the `#[classify]` tokens of an example, for which no action can run.
//!
//! A token whose text is the name of one of its kinds has that kind. Any other has the first kind that fits.

use keller_runtime::classified::KindLog;
use keller_runtime::engines::{Rejection, Stop};
use keller_runtime::id::Terminal;
use keller_runtime::tokens::Token;

use crate::base::id::Id;
use crate::front::grammar::Grammar;
use crate::theory::cfg::TerminalId;

/// How `input` fails. `diagnose` reads it with the kinds of a log, and so stops at the first token that the
/// log lacks. It is called again each time that such a token gets a kind.
pub(super) fn diagnose_with_kinds(
    grammar: &Grammar,
    input: &[u8],
    diagnose: &dyn Fn(&KindLog) -> Result<Option<Rejection>, Stop>,
) -> Result<Option<Rejection>, Stop> {
    let mut log = KindLog::new();
    loop {
        let Some(rejection) = diagnose(&log)? else { return Ok(None) };
        let found = rejection.found;
        let token = &grammar.tokens[TerminalId::new(found.terminal.index())];
        let kinds = if token.classifier.is_some() { &token.kinds[..] } else { &[] };
        let named =
            kinds.iter().find(|it| it.constant.to_string().as_bytes() == &input[found.start..found.end]);
        let candidates = named.map_or(kinds, std::slice::from_ref);
        let mut terminals = candidates.iter().map(|kind| Terminal(kind.token.index() as u16));
        match terminals.find(|terminal| rejection.expected.contains(terminal)) {
            Some(terminal) => log.push(Token { terminal, ..found }),
            None => return Ok(Some(rejection)),
        }
    }
}
