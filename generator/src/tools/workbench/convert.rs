//! Conversions of a language to normal forms, finite automata, patterns and pushdown automata.

use std::fmt::{self, Write};

use super::print::{self, NamedPda, Printer, state_name};
use super::view::CfgView;
use super::{Error, Language, Progress};
use crate::theory::cfg::normal::{self, NormalForm, Pass, RuleOrigin};
use crate::theory::cfg::{Production, Symbol};
use crate::theory::language::{automata, pattern};
use crate::theory::pushdown::Pda;
use crate::theory::regular::Nfa;

/// A way to write a language down.
///
/// The forms that consist of rules keep every entry rule. Automata and the forms for regular languages
/// describe only the first entry rule. The empty word stays in the language, through a fresh start rule
/// where the form needs one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Plain rules, with no group, repetition or template. An automaton gets a rule for each state,
    /// and a pushdown automaton one for each useful triple.
    Grammar,
    /// Rules without useless ones: each rule occurs in the tree of some word.
    Reduced,
    /// Reduced, and only a start rule that no rule uses may be empty.
    EpsilonFree,
    /// Reduced, and no alternative is a single rule.
    UnitFree,
    /// Chomsky normal form: epsilon-free, and each alternative is one token or two rules.
    Chomsky,
    /// Greibach normal form: epsilon-free, and each alternative is a token and then only rules.
    Greibach,
    /// Each alternative is empty, or a token and a rule. For regular languages.
    RightLinear,
    /// One pattern. For regular languages.
    Regex,
    /// A finite automaton that may have empty transitions. For regular languages.
    EpsilonNfa,
    /// A finite automaton with no empty transitions. For regular languages.
    Nfa,
    /// The result of the subset construction on [`Form::Nfa`]. For regular languages.
    Dfa,
    /// The smallest deterministic automaton, with no dead state and numbered breadth first, so that
    /// equal languages give equal automata. For regular languages.
    MinimalDfa,
    /// A pushdown automaton that guesses a leftmost derivation. A language that is written as a
    /// pushdown automaton keeps that automaton.
    Pda,
    /// A pushdown automaton that accepts by final state.
    PdaFinalState,
    /// A pushdown automaton that accepts by empty stack.
    PdaEmptyStack,
    /// A pushdown automaton made from the Greibach form: each transition reads a token, except for the
    /// transition that accepts the empty word.
    PdaGreibach,
}

/// A conversion with its intermediate steps. It displays as the steps, in comments, and then the
/// result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conversion {
    /// The steps, in order.
    pub steps: Vec<Step>,
    /// The resulting file.
    pub text: String,
}

/// One step of a [`Conversion`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub title: &'static str,
    /// The rules or the automaton afterwards, unless the step changed nothing.
    pub text: Option<String>,
}

impl Language {
    /// The text of a file that has this language in `form`, with the same tokens.
    ///
    /// It is an error if precedence resolves a conflict. A form for regular languages also needs rules
    /// that are regular in form: each set of mutually recursive rules must be left-linear or
    /// right-linear.
    ///
    /// ```
    /// # use keller_generator::workbench::{Form, Language};
    /// let even = Language::read(r#"pub S = S "a" "a" | ();"#)?;
    /// assert_eq!(even.convert(Form::Regex)?, "#![scannerless]\n\npub S = r\"(aa)*\";\n");
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn convert(&self, form: Form) -> Result<String, Error> {
        ConversionRun { language: self, steps: None }.run(form)
    }

    /// Like [`Language::convert`], with the grammar or automaton after each pass.
    pub fn convert_with_steps(&self, form: Form) -> Result<Conversion, Error> {
        let mut conversion = ConversionRun { language: self, steps: Some(Vec::new()) };
        let text = conversion.run(form)?;
        Ok(Conversion { steps: conversion.steps.unwrap_or_default(), text })
    }
}

/// A conversion in progress.
struct ConversionRun<'a> {
    language: &'a Language,
    /// The steps so far, or `None` if the caller does not want them.
    steps: Option<Vec<Step>>,
}

impl ConversionRun<'_> {
    fn run(&mut self, form: Form) -> Result<String, Error> {
        let language = self.language;
        language.check_precedence_unused()?;
        // A token of a scannerless grammar can match many characters or none, so a form that counts
        // terminals needs the rules over single characters.
        let parser_rules = || match language.grammar.settings.scannerless {
            Some(_) => language.over_characters(&language.rules()?),
            None => language.rules(),
        };
        let rules_as_written = || match language.has_tests() {
            true => parser_rules(),
            false => language.check_tokens().map(|()| language.rules_as_written()),
        };
        let view = match form {
            Form::Grammar => rules_as_written()?,
            Form::Reduced => self.normalize(rules_as_written()?, NormalForm::Reduced)?,
            Form::UnitFree => self.normalize(rules_as_written()?, NormalForm::UnitFree)?,
            Form::EpsilonFree => self.normalize(parser_rules()?, NormalForm::EpsilonFree)?,
            Form::Chomsky => self.normalize(parser_rules()?, NormalForm::Chomsky)?,
            Form::Greibach => self.normalize(parser_rules()?, NormalForm::Greibach)?,
            Form::Pda | Form::PdaFinalState | Form::PdaEmptyStack | Form::PdaGreibach => {
                return self.pushdown(parser_rules()?, form);
            }
            Form::RightLinear | Form::Regex | Form::EpsilonNfa | Form::Nfa | Form::Dfa | Form::MinimalDfa => {
                return self.regular(form);
            }
        };
        Ok(print::grammar(&view))
    }

    /// Runs the passes of `target`, and names each new rule after its origin.
    fn normalize(&mut self, mut view: CfgView, target: NormalForm) -> Result<CfgView, Error> {
        self.language.report(Progress::Building("the normal form"));
        let any_terminal = view.used_terminals().first().copied();
        let show = |view: &CfgView| print::rules(view, &mut Printer::new(&view.letters));
        self.step("the rules", || show(&view));
        let mut form = normal::Form::new(view.cfg.clone());
        for pass in target.passes() {
            form.apply(pass, self.language.limits())?;
            for &origin in form.rules.iter().skip(view.names.len()) {
                let name = match origin {
                    RuleOrigin::Start(rule) => format!("{}_0", view.names[rule]),
                    RuleOrigin::Terminal(terminal) => view.letters.rule_name(terminal),
                    RuleOrigin::Tail(rule) => view.names[rule].clone(),
                    RuleOrigin::Remainder { rule, corner } => {
                        format!("{}_after_{}", view.names[rule], view.names[corner])
                    }
                    RuleOrigin::Original => unreachable!("the original rules have their names"),
                };
                view.names.push(name);
            }
            if self.steps.is_some() {
                view.cfg.clone_from(&form.cfg);
                self.step(title(pass), || show(&view));
            }
        }
        view.cfg = form.cfg;
        // A printed rule needs an alternative. The usual `S = S S` for an empty language is not in
        // Greibach form, whereas `S = "a" S` is, and derives nothing either.
        let by_rule = view.cfg.productions_by_rule();
        for left in view.cfg.starts.clone().into_iter().filter(|&start| by_rule[start].is_empty()) {
            if let (NormalForm::Greibach, Some(terminal)) = (target, any_terminal) {
                view.cfg
                    .productions
                    .push(Production { left, right: vec![Symbol::Terminal(terminal), Symbol::Rule(left)] });
            }
        }
        Ok(CfgView { machine: None, ..view })
    }

    fn pushdown(&mut self, mut view: CfgView, form: Form) -> Result<String, Error> {
        view.cfg.starts.truncate(1);
        let is_greibach = form == Form::PdaGreibach;
        if is_greibach || view.pushdown().is_none() {
            view =
                self.normalize(view, if is_greibach { NormalForm::Greibach } else { NormalForm::Reduced })?;
        }
        let mut printer = Printer::new(&view.letters);
        let mut automaton = NamedPda::of(&view).unwrap_or_else(|| {
            let (pda, symbols) = Pda::from_grammar(&view.cfg, is_greibach);
            let symbols = symbols.iter().map(|&symbol| match symbol {
                Symbol::Rule(rule) => view.names[rule].clone(),
                Symbol::Terminal(terminal) => view.letters.rule_name(terminal),
            });
            NamedPda { pda, states: vec!["q".to_owned()], symbols: symbols.collect() }
        });
        self.step("the pushdown automaton", || automaton.block(&mut printer));
        let (pda, last, title) = match form {
            Form::PdaFinalState => (automaton.pda.by_final_state(), "done", "accept by final state"),
            Form::PdaEmptyStack => (automaton.pda.by_empty_stack(), "drain", "accept by empty stack"),
            _ => {
                let body = automaton.block(&mut printer);
                return Ok(printer.file(&body));
            }
        };
        automaton = automaton.extended_to(pda, last);
        let body = automaton.block(&mut printer);
        self.step(title, || body.clone());
        Ok(printer.file(&body))
    }

    fn regular(&mut self, form: Form) -> Result<String, Error> {
        let (language, limits) = (self.language, self.language.limits());
        let (mut nfa, alphabet) = language.automaton("this form")?;
        let show = |nfa: &Nfa| alphabet.block(nfa, &mut Printer::new(&alphabet.letters));
        self.step("the automaton with empty moves", || show(&nfa));
        // The subset construction copes with empty transitions, so for a minimal DFA they are removed
        // only to show the step.
        if matches!(form, Form::RightLinear | Form::Nfa | Form::Dfa)
            || (form == Form::MinimalDfa && self.steps.is_some())
        {
            nfa = automata::without_epsilon_transitions(&nfa, limits)?;
            self.step("remove the empty moves", || show(&nfa));
        }
        if matches!(form, Form::Dfa | Form::MinimalDfa) {
            language.report(Progress::Building("the deterministic automaton"));
            let mut subsets = Vec::new();
            let dfa = nfa.determinize_with(limits, |subset| {
                subsets.extend(
                    self.steps
                        .as_ref()
                        .map(|_| subset.iter().copied().map(state_name).collect::<Vec<_>>().join(", ")),
                );
                subset.iter().find_map(|&state| nfa.accept(state))
            })?;
            self.step("the subset construction", || {
                let key = dfa
                    .states()
                    .zip(&subsets)
                    .map(|(state, subset)| format!("// {} = {{{subset}}}\n", state_name(state)));
                key.chain([show(&dfa.to_nfa())]).collect()
            });
            nfa = if form == Form::Dfa { dfa } else { dfa.minimize() }.to_nfa();
            if form == Form::MinimalDfa {
                self.step("merge the states that no suffix tells apart", || show(&nfa));
            }
        }
        let mut printer = Printer::new(&alphabet.letters);
        let body = match form {
            Form::RightLinear => alphabet.rules(&nfa, &mut printer),
            Form::Regex => alphabet.pattern(&pattern::shortest(&nfa, limits)?, &mut printer),
            _ => alphabet.block(&nfa, &mut printer),
        };
        Ok(printer.file(&body))
    }

    /// Records a step. `text` is called only if steps are wanted.
    fn step(&mut self, title: &'static str, text: impl FnOnce() -> String) {
        if let Some(steps) = &mut self.steps {
            let text = text();
            let is_new = steps.iter().rev().find_map(|step| step.text.as_ref()) != Some(&text);
            steps.push(Step { title, text: is_new.then_some(text) });
        }
    }
}

fn title(pass: Pass) -> &'static str {
    match pass {
        Pass::DropNonGenerating => "drop the rules that derive no word",
        Pass::DropUnreachable => "drop the unreachable rules",
        Pass::Binarise => "split the alternatives into pairs",
        Pass::RemoveEmpty => "remove the empty alternatives, and set the empty word aside",
        Pass::RemoveUnits => "remove the unit alternatives",
        Pass::LiftTerminals => "give each token in a pair a rule",
        Pass::LeftCorner => "start each alternative with a token",
        Pass::LiftLaterTerminals => "give each later token a rule",
        Pass::RestoreEmpty => "give the empty word back",
    }
}

impl fmt::Display for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (Step { title, text }, number) in self.steps.iter().zip(1..) {
            writeln!(f, "// Step {number}: {title}{}", if text.is_some() { "" } else { " (no change)" })?;
            for line in text.iter().flat_map(|text| text.lines()) {
                writeln!(f, "//     {}", line.trim_start_matches("// "))?;
            }
        }
        if !self.steps.is_empty() {
            f.write_char('\n')?;
        }
        f.write_str(&self.text)
    }
}
