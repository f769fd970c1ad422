//! Reads a grammar and the files that it includes into one list of items.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Includes, Source, SourceId, Sources};
use crate::front::syntax::ast::{Attribute, Item, ItemKind, Setting, Unparsed};
use crate::front::syntax::{self, Bounds, Input, MacroInput};

/// All that a grammar says. Each file's items stand where it is first included.
#[derive(Default)]
pub struct Text {
    pub docs: Vec<String>,
    pub settings: Vec<Attribute<Setting>>,
    pub items: Vec<Item>,
    pub limits: Limits,
    pub unparsed: Unparsed,
}

/// A file whose items are being taken.
struct Open {
    source: SourceId,
    identity: PathBuf,
    items: std::vec::IntoIter<Item>,
}

pub fn load(
    main: Source,
    tokens: Option<&MacroInput>,
    limits: &Limits,
    includes: &mut dyn Includes,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Sources, Text) {
    let (mut sources, mut text) = (Sources(IdVec::default()), Text::default());
    let mut bounds = Bounds { caller: limits.clone(), grammar: Limits::default() };
    let (mut open, mut seen) = (Vec::<Open>::new(), FxHashSet::default());
    let mut next = Some(main);
    loop {
        if let Some(file) = next.take() {
            let (identity, source) = (identity(Path::new(&file.name)), sources.0.push(file));
            let input =
                Input { source, text: &sources[source].text, tokens: tokens.filter(|_| open.is_empty()) };
            let spec = syntax::read(input, &mut bounds, diagnostics);
            text.docs.extend(spec.docs.into_iter().filter(|_| open.is_empty()));
            text.settings.extend(spec.settings);
            text.unparsed.has_unseen_text |= spec.unparsed.has_unseen_text;
            text.unparsed.words.extend(spec.unparsed.words);
            open.push(Open { source, identity, items: spec.items.into_iter() });
        }
        let Some(file) = open.last_mut() else { break };
        let Some(item) = file.items.next() else {
            open.pop();
            continue;
        };
        if let ItemKind::Include(written) = &item.kind {
            let path = Path::new(&sources[file.source].name).with_file_name("").join(written);
            let identity = identity(&path);
            if let Some(start) = open.iter().position(|file| file.identity == identity) {
                let names =
                    open[start..].iter().chain([&open[start]]).map(|file| sources[file.source].name.clone());
                diagnostics.push(Problem::IncludeCycle(names.collect()).at(item.span));
            } else if seen.insert(identity) {
                let within = bounds.limits().check(Limit::Nesting, open.len()).map_err(Problem::Exceeded);
                let fetched = within.and_then(|()| fetch(&path, includes));
                next = fetched.map_err(|problem| diagnostics.push(problem.at(item.span))).ok();
                text.unparsed.has_unseen_text |= next.is_none();
            }
        }
        text.items.push(item);
    }
    text.limits = bounds.limits();
    (sources, text)
}

fn fetch(path: &Path, includes: &mut dyn Includes) -> Result<Source, Problem> {
    let name = path.display().to_string();
    let bytes = includes.read(path).map_err(|error| Problem::Unreadable(name.clone(), error.to_string()))?;
    Source::decode(name, bytes).map_err(Problem::Undecodable)
}

/// `path` without its `.` and `folder/..` steps.
fn identity(path: &Path) -> PathBuf {
    let mut steps = Vec::new();
    for step in path.components() {
        match (step, steps.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.into_iter().collect()
}
