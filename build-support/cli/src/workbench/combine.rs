//! `keller combine`: the closure operations on languages.

use std::path::PathBuf;

use super::{Workbench, check_operands};
use crate::files::Output;
use crate::outcome::{Failure, Outcome};

/// Print a grammar or an automaton for a language made from one or two others
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller combine intersect brackets.keller 'regex:.{0,6}'
  keller combine complement 'regex:a*b' --alphabet abc")]
pub struct Combine {
    /// The operation
    #[arg(value_name = "OP")]
    operation: Operation,
    /// A grammar, an automaton or regex:PATTERN
    a: PathBuf,
    /// The second one, where the operation takes two
    b: Option<PathBuf>,
    /// For `complement`: the characters (abc, or [a-z]), or tokens between spaces [default: those in use]
    #[arg(long, allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Combine the rules alone, even if precedence removes some of their words
    #[arg(long)]
    ignore_precedence: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Operation {
    /// The words of A or B
    Union,
    /// A word of A, then one of B
    Concat,
    /// Any number of words of A
    Star,
    /// The words of A, backwards
    Reverse,
    /// The words of both, of which one is regular
    Intersect,
    /// The words of A that the regular B lacks
    Difference,
    /// The words that A lacks, if it is regular or a deterministic pushdown automaton
    Complement,
}

impl Combine {
    pub(super) fn run(self, workbench: &Workbench) -> Outcome {
        use Operation::*;
        check_operands(
            &self.operation,
            !matches!(self.operation, Star | Reverse | Complement),
            self.b.as_ref(),
        )?;
        if self.alphabet.is_some() && self.operation != Complement {
            return Err(Failure::new("only `complement` takes `--alphabet`"));
        }
        let load = |path: &PathBuf| {
            workbench
                .load(path)
                .map(|language| if self.ignore_precedence { language.ignore_precedence() } else { language })
        };
        let (a, b) = (load(&self.a)?, self.b.as_ref().map(load).transpose()?);
        // An operation on one language ignores `b`.
        let b = b.as_ref().unwrap_or(&a);
        let text = match self.operation {
            Union => a.union(b),
            Concat => a.concat(b),
            Star => a.star(),
            Reverse => a.reverse(),
            Intersect => a.intersect(b),
            Difference => a.difference(b),
            Complement => a.complement(self.alphabet.as_deref()),
        };
        workbench.write(&self.output, text)
    }
}
