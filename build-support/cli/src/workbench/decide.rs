//! `keller decide`: the decision procedures, and bounded searches where no exact method applies.

use std::path::PathBuf;

use keller_generator::workbench::Verdict;

use super::words::print_bytes;
use super::{Workbench, check_operands};
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Answer a question about a language with yes, no or unknown
///
/// The answer is the first line, and the exit status is 0, 1 or 3. A shortest witness follows where
/// there is one, as real text. The reason goes to standard error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller decide equal old.keller new.keller
  keller decide ambiguous sums.keller --max-length 20")]
pub struct Decide {
    /// The question
    #[arg(value_name = "Q")]
    question: Question,
    /// A grammar, an automaton or regex:PATTERN
    a: PathBuf,
    /// The second one, where the question is about two
    b: Option<PathBuf>,
    /// Where there is no exact method, search the words of up to so many tokens
    #[arg(long, value_name = "N", default_value_t = 16)]
    max_length: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Question {
    /// Has A no word?
    Empty,
    /// Has A finitely many words?
    Finite,
    /// Is no word of A a prefix of another?
    PrefixFree,
    /// Is the grammar A LR(1), or has the automaton A never a choice?
    Deterministic,
    /// Has some word two trees in the grammar A, or two runs in the automaton A?
    Ambiguous,
    /// Have A and B the same words?
    Equal,
    /// Is every word of A in B?
    Subset,
    /// Is no word in both A and B?
    Disjoint,
}

impl Decide {
    pub(super) fn run(self, workbench: &Workbench) -> Outcome {
        use Question::*;
        check_operands(&self.question, matches!(self.question, Equal | Subset | Disjoint), self.b.as_ref())?;
        let (a, b) = (workbench.load(&self.a)?, self.b.map(|path| workbench.load(&path)).transpose()?);
        // A question about one language ignores `b`.
        let b = b.as_ref().unwrap_or(&a);
        let answer = workbench.finish(match self.question {
            Empty => a.is_empty(),
            Finite => a.is_finite(),
            PrefixFree => a.is_prefix_free(self.max_length),
            Deterministic => a.is_deterministic(),
            Ambiguous => a.is_ambiguous(self.max_length),
            Equal => a.equals(b, self.max_length),
            Subset => a.is_subset(b, self.max_length),
            Disjoint => a.is_disjoint(b, self.max_length),
        })?;
        let mut lines = format!("{}\n", answer.verdict).into_bytes();
        answer.witness.iter().for_each(|word| lines.extend([word.as_bytes(), b"\n"].concat()));
        // The exit status is the answer, so a closed pipe must not turn it into success.
        print_bytes(&lines)
            .or_else(|failure| if let Failure::ClosedPipe = failure { Ok(()) } else { Err(failure) })?;
        terminal::eprint(format_args!("{}\n", answer.reason));
        Ok(match answer.verdict {
            Verdict::Yes => Status::Yes,
            Verdict::No => Status::No,
            Verdict::Unknown => Status::Undecided,
        })
    }
}
