//! `keller convert`: normal forms, and conversions between grammars, patterns and automata.

use std::path::PathBuf;

use keller_generator::workbench::Form;

use super::Workbench;
use crate::files::Output;
use crate::outcome::Outcome;

/// Print a grammar or an automaton in another form, with the same language
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller convert sums.keller --to cnf --steps
  keller convert 'regex:[01]*00' --to min-dfa")]
pub struct Convert {
    /// A grammar, an automaton or regex:PATTERN
    grammar: PathBuf,
    /// The form
    #[arg(long, value_name = "FORM")]
    to: Target,
    /// Show the result of each pass, in comments
    #[arg(long)]
    steps: bool,
    /// Convert the rules alone, even if precedence removes some of their words
    #[arg(long)]
    ignore_precedence: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// No useless rule
    Reduced,
    /// No empty alternative, except in a start rule that no rule uses
    EpsilonFree,
    /// No alternative is a single rule
    UnitFree,
    /// Chomsky normal form
    Cnf,
    /// Greibach normal form
    Gnf,
    /// Each alternative is empty, or a token and a rule
    RightLinear,
    /// One pattern
    Regex,
    /// A finite automaton that may have empty moves
    EpsilonNfa,
    /// A finite automaton with no empty move
    Nfa,
    /// Its subset construction
    Dfa,
    /// The minimal automaton, numbered canonically
    MinDfa,
    /// A pushdown automaton
    Pda,
    /// A pushdown automaton that accepts by final state
    PdaFinal,
    /// A pushdown automaton that accepts by empty stack
    PdaEmpty,
    /// A pushdown automaton from the Greibach form, which reads a token at each move
    PdaGreibach,
    /// Plain rules, also for an automaton
    Grammar,
}

impl Convert {
    pub(super) fn run(self, workbench: &Workbench) -> Outcome {
        let mut language = workbench.load(&self.grammar)?;
        if self.ignore_precedence {
            language = language.ignore_precedence();
        }
        let text = match self.steps {
            true => language.convert_with_steps(self.to.form()).map(|conversion| conversion.to_string()),
            false => language.convert(self.to.form()),
        };
        workbench.write(&self.output, text)
    }
}

impl Target {
    fn form(self) -> Form {
        match self {
            Target::Reduced => Form::Reduced,
            Target::EpsilonFree => Form::EpsilonFree,
            Target::UnitFree => Form::UnitFree,
            Target::Cnf => Form::Chomsky,
            Target::Gnf => Form::Greibach,
            Target::RightLinear => Form::RightLinear,
            Target::Regex => Form::Regex,
            Target::EpsilonNfa => Form::EpsilonNfa,
            Target::Nfa => Form::Nfa,
            Target::Dfa => Form::Dfa,
            Target::MinDfa => Form::MinimalDfa,
            Target::Pda => Form::Pda,
            Target::PdaFinal => Form::PdaFinalState,
            Target::PdaEmpty => Form::PdaEmptyStack,
            Target::PdaGreibach => Form::PdaGreibach,
            Target::Grammar => Form::Grammar,
        }
    }
}
