//! Parses a grammar and the files that it includes, and merges them into one list of items.
//! Whatever `#[cfg(..)]` turns off is left out of that list, and a dialect's changes are made in it.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::conditions::{ConditionFilter, Conditions};
use super::dialects;
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::base::options::Options;
use crate::base::source::{Includes, Source, SourceId, Sources};
use crate::front::syntax::ast::{Attribute, Item, ItemKind, Setting, Unparsed};
use crate::front::syntax::{self, ActiveLimits, Input, MacroInput};

/// The contents of all of a grammar's files.
#[derive(Default)]
pub struct MergedFiles {
    /// The `//!` comments of the main file only.
    pub docs: Vec<String>,
    pub settings: Vec<Attribute<Setting>>,
    /// The items in order, with each file's items where that file is first included.
    pub items: Vec<Item>,
    /// The caller's limits, merged with those that the files set.
    pub limits: Limits,
    pub unparsed: Unparsed,
    pub conditions: Conditions,
}

/// A file on the stack of includes, with the items that have yet to be merged.
struct OpenFile {
    source: SourceId,
    /// The normalised path, by which cycles and repeated includes are recognised.
    normal_path: PathBuf,
    items: std::vec::IntoIter<Item>,
}

/// Parses `main` and, depth first, every file that it includes. A file is read only once.
pub fn load(
    main: Source,
    macro_input: Option<&MacroInput>,
    options: &Options,
    includes: &mut dyn Includes,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Sources, MergedFiles) {
    let (mut sources, mut merged) = (Sources(IdVec::default()), MergedFiles::default());
    let mut bounds = ActiveLimits { caller: options.limits.clone(), grammar: Limits::default() };
    let (mut open, mut seen) = (Vec::<OpenFile>::new(), FxHashSet::default());
    let mut filter = ConditionFilter::new(&options.features);
    let mut next = Some(main);
    loop {
        if let Some(file) = next.take() {
            let (normal_path, source) = (normalise(Path::new(&file.name)), sources.0.push(file));
            let input = Input {
                source,
                text: &sources[source].text,
                tokens: macro_input.filter(|_| open.is_empty()),
            };
            let parsed = syntax::read(input, &mut bounds, diagnostics);
            merged.docs.extend(parsed.docs.into_iter().filter(|_| open.is_empty()));
            merged.settings.extend(parsed.settings);
            merged.unparsed.has_unseen_text |= parsed.unparsed.has_unseen_text;
            merged.unparsed.words.extend(parsed.unparsed.words);
            open.push(OpenFile { source, normal_path, items: parsed.items.into_iter() });
        }
        // Merge the next item of the innermost open file. An `include` sets `next`, which opens
        // that file on the next round.
        let Some(file) = open.last_mut() else { break };
        let Some(item) = file.items.next() else {
            open.pop();
            continue;
        };
        let Some(item) = filter.apply(item, &sources[file.source], diagnostics) else { continue };
        if let ItemKind::Include(written) = &item.kind {
            let path = included_path(&sources[file.source], written);
            let normal_path = normalise(&path);
            if let Some(start) = open.iter().position(|file| file.normal_path == normal_path) {
                let names =
                    open[start..].iter().chain([&open[start]]).map(|file| sources[file.source].name.clone());
                diagnostics.push(Problem::IncludeCycle(names.collect()).into_diagnostic(item.span));
            } else if seen.insert(normal_path) {
                let depth_check =
                    bounds.limits().check(Limit::Nesting, open.len()).map_err(Problem::Exceeded);
                let fetched = depth_check.and_then(|()| read_source(&path, includes));
                next = fetched.map_err(|problem| diagnostics.push(problem.into_diagnostic(item.span))).ok();
                merged.unparsed.has_unseen_text |= next.is_none();
            }
        }
        merged.items.push(item);
    }
    dialects::apply(&mut merged.items, &merged.unparsed, diagnostics);
    merged.limits = bounds.limits();
    merged.conditions = filter.conditions;
    (sources, merged)
}

/// The path of the file that `include "written";` names in `includer`.
pub fn included_path(includer: &Source, written: &str) -> PathBuf {
    Path::new(&includer.name).with_file_name("").join(written)
}

fn read_source(path: &Path, includes: &mut dyn Includes) -> Result<Source, Problem> {
    let name = path.display().to_string();
    let bytes = includes.read(path).map_err(|error| Problem::Unreadable(name.clone(), error.to_string()))?;
    Source::decode(name, bytes).map_err(Problem::Undecodable)
}

/// `path` without its `.` and `folder/..` steps. The generator does no I/O, so symbolic links are
/// not followed.
pub fn normalise(path: &Path) -> PathBuf {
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
