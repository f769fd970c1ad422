//! The grammar files that the server knows, open or on disk, and which of them include which.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;
use std::{fs, io};

use gen_lsp_types as lsp;
use keller_generator::editor::{GrammarFile, GrammarFiles, normalise_path};
use keller_generator::limits::Limit;
use keller_generator::source::Source;
use keller_runtime::document::{ColumnUnit, Lines};

use super::uri;
use crate::protocol::Positions;

/// The most entries of folders that one search for grammar files reads. The workspace may be a home folder.
const MAX_SEARCHED: usize = 20_000;

/// One version of a file.
pub struct File {
    pub path: PathBuf,
    pub uri: lsp::Uri,
    /// It is `None` unless the file is open.
    pub version: Option<i32>,
    pub text: String,
    pub lines: Lines,
    index: OnceLock<GrammarFile>,
}

impl File {
    pub fn new(path: PathBuf, uri: lsp::Uri, version: Option<i32>, text: String) -> Arc<Self> {
        Arc::new(Self { path, uri, version, lines: Lines::new(&text[..]), text, index: OnceLock::new() })
    }

    pub fn index(&self) -> &GrammarFile {
        self.index.get_or_init(|| GrammarFile::new(&self.text))
    }

    pub fn positions(&self, unit: ColumnUnit) -> Positions<'_> {
        Positions::new(&self.text, &self.lines, unit)
    }

    /// The file that `include "written";` names here.
    pub fn included_path(&self, written: &str) -> PathBuf {
        normalise_path(&self.path.with_file_name(written))
    }

    fn included_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.index().includes().iter().map(|include| self.included_path(&include.path))
    }
}

/// Some files that share their names, each once.
#[derive(Clone, Default)]
pub struct FileSet(pub Vec<Arc<File>>);

impl FileSet {
    pub fn position(&self, path: &Path) -> Option<usize> {
        self.0.iter().position(|file| file.path == path)
    }

    pub fn names(&self) -> GrammarFiles<'_> {
        GrammarFiles::new(self.0.iter().map(|file| file.index()))
    }

    /// Whether both have the same versions of the same files.
    pub fn is_same(&self, other: &FileSet) -> bool {
        self.0.iter().map(Arc::as_ptr).eq(other.0.iter().map(Arc::as_ptr))
    }
}

/// The time at which a file was changed, and its length.
type Stamp = (Option<SystemTime>, u64);

pub struct Workspace {
    folders: Vec<PathBuf>,
    pub open: BTreeMap<PathBuf, Arc<File>>,
    /// The grammar files that the latest search found, or `None` if a search is due.
    found: Option<BTreeSet<PathBuf>>,
    /// The files that were read from disk, each with its stamp then.
    read: HashMap<PathBuf, (Stamp, Arc<File>)>,
}

impl Workspace {
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self { folders, open: BTreeMap::new(), found: None, read: HashMap::new() }
    }

    /// Makes the next search for includers read the folders again.
    pub fn forget_search(&mut self) {
        self.found = None;
    }

    /// The editor's version of a file if it is open, and otherwise the one on disk.
    pub fn get(&mut self, path: &Path) -> Option<Arc<File>> {
        if let Some(file) = self.open.get(path) {
            return Some(Arc::clone(file));
        }
        let metadata = fs::metadata(path).ok().filter(|_| path.is_absolute())?;
        let stamp = (metadata.modified().ok(), metadata.len());
        if self.read.get(path).is_none_or(|(known, _)| *known != stamp) {
            let text = Source::decode("", read_file(path).ok()?).ok()?.text;
            self.read.insert(
                path.to_owned(),
                (stamp, File::new(path.to_owned(), uri::from_path(path), None, text)),
            );
        }
        Some(Arc::clone(&self.read[path].1))
    }

    /// The grammar that `file` belongs to, with its main file first.
    ///
    /// A file that looks complete is its own grammar, even if a dialect includes it. Any other file belongs
    /// to the outermost file that includes it, or else it would seem full of undefined and unused names.
    pub fn grammar_of(&mut self, file: &Arc<File>) -> FileSet {
        let own = self.with_includes(FileSet::default(), file);
        if file.index().has_entry_rule() && own.names().is_self_contained() {
            return own;
        }
        let includers = self.includers(&file.path);
        let grammars = includers.iter().map(|main| self.with_includes(FileSet::default(), main));
        // An includer's set holds the sets of those inside it, so the largest is an outermost one.
        grammars.rev().max_by_key(|grammar| grammar.0.len()).unwrap_or(own)
    }

    /// Adds `file` to `set`, with all that it includes.
    pub fn with_includes(&mut self, mut set: FileSet, file: &Arc<File>) -> FileSet {
        let mut pending = VecDeque::from([Arc::clone(file)]);
        while let Some(file) = pending.pop_front() {
            if set.position(&file.path).is_none() {
                pending.extend(file.included_paths().filter_map(|path| self.get(&path)));
                set.0.push(file);
            }
        }
        set
    }

    /// The files that include `path`, directly or not.
    pub fn includers(&mut self, path: &Path) -> Vec<Arc<File>> {
        let found = self.found.take().unwrap_or_else(|| self.search());
        let paths: BTreeSet<PathBuf> = found.iter().chain(self.open.keys()).cloned().collect();
        self.found = Some(found);
        let mut candidates: Vec<_> =
            paths.iter().filter(|&it| it != path).filter_map(|it| self.get(it)).collect();
        let (mut includers, mut pending) = (Vec::new(), vec![path.to_owned()]);
        while let Some(path) = pending.pop() {
            // Looking for the file's name first saves indexing every grammar of the workspace.
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let includes =
                |it: &mut Arc<File>| it.text.contains(&*name) && it.included_paths().any(|it| it == path);
            for includer in candidates.extract_if(.., includes) {
                pending.push(includer.path.clone());
                includers.push(includer);
            }
        }
        includers
    }

    /// The `.keller` files in the folder of each open file and in the folder above, and then those of the
    /// workspace, breadth first.
    fn search(&self) -> BTreeSet<PathBuf> {
        let nearby = self
            .open
            .keys()
            .filter(|path| path.is_absolute())
            .flat_map(|path| path.ancestors().skip(1).take(2));
        let nearby: BTreeSet<_> = nearby.map(|folder| (folder.to_owned(), false)).collect();
        let mut pending: VecDeque<_> =
            nearby.into_iter().chain(self.folders.iter().map(|it| (it.clone(), true))).collect();
        let (mut found, mut budget) = (BTreeSet::new(), MAX_SEARCHED);
        while let Some((folder, descends)) = pending.pop_front().filter(|_| budget > 0) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
                budget -= 1;
                let (path, name) = (entry.path(), entry.file_name());
                let is_generated =
                    name == "target" || name == "node_modules" || name.as_encoded_bytes()[0] == b'.';
                if path.extension().is_some_and(|extension| extension == "keller") {
                    found.insert(path);
                } else if descends && !is_generated && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    pending.push_back((path, true));
                }
            }
        }
        found
    }
}

/// Reads a grammar file. A pipe or a device could block the server or never end, so those are refused.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > Limit::GrammarSize.default_value() as u64 {
        return Err(io::Error::other("it is too large for a grammar"));
    }
    fs::read(path)
}
