//! Removes the parser of a grammar file that was renamed or deleted.
//!
//! Cargo never empties `OUT_DIR`, so such a parser would go on compiling until the next clean build. But
//! the folder is shared with other builders, and with whatever else the build script writes, so a file
//! is not stale merely because this builder has no grammar for it. Instead a *ledger* in the folder
//! records each parser with its grammar and a hash of its text. A parser is removed only if its grammar
//! is gone and its text is still what Keller wrote.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use crate::error::Problem;
use crate::output;

/// The ledger's name in the output folder. It holds three fields for each parser, each ended by a NUL,
/// which no path can contain.
const FILE_NAME: &str = ".keller-parsers";

/// The parsers that this process has recorded. The lock also keeps builders on different threads from
/// updating a ledger at the same time.
static RECORDED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The ledger of one output folder. Other builders wait while it is open.
pub struct Ledger {
    folder: PathBuf,
    /// Whether the folder is in Cargo's `OUT_DIR`, which belongs to the build script of one package.
    is_in_out_dir: bool,
    /// The entries, by the parser's path from `folder`.
    entries: BTreeMap<String, Entry>,
    recorded: MutexGuard<'static, Vec<PathBuf>>,
}

struct Entry {
    grammar: String,
    text_hash: String,
}

impl Ledger {
    /// Reads the ledger of `folder`. One that is missing or damaged counts as empty.
    pub fn open(folder: &Path) -> Self {
        let recorded = RECORDED.lock().unwrap_or_else(PoisonError::into_inner);
        let text = fs::read_to_string(folder.join(FILE_NAME)).unwrap_or_default();
        let fields: Vec<&str> = text.split_terminator('\0').collect();
        let stays_inside =
            |parser: &str| Path::new(parser).components().all(|step| matches!(step, Component::Normal(_)));
        let entries = fields.chunks_exact(3).filter(|fields| stays_inside(fields[0])).map(|fields| {
            (fields[0].to_owned(), Entry { grammar: fields[1].to_owned(), text_hash: fields[2].to_owned() })
        });
        let is_in_out_dir = std::env::var_os("OUT_DIR").is_some_and(|out_dir| folder.starts_with(out_dir));
        Self { folder: folder.to_owned(), is_in_out_dir, entries: entries.collect(), recorded }
    }

    /// Notes that the file `parser`, as it is now, was made from `grammar`.
    pub fn record(&mut self, parser: &Path, grammar: &Path) {
        // Any other folder may be shared by packages whose relative paths start at different roots. In
        // `OUT_DIR` a relative path is better, since it stays right when the project is copied.
        let grammar =
            if self.is_in_out_dir { Some(grammar.to_owned()) } else { std::path::absolute(grammar).ok() };
        let grammar = grammar.and_then(|grammar| grammar.into_os_string().into_string().ok());
        if let (Some(key), Some(grammar), Some(text_hash)) = (self.key(parser), grammar, text_hash(parser)) {
            self.entries.insert(key, Entry { grammar, text_hash });
            self.recorded.push(parser.to_owned());
        }
    }

    /// Removes `parser` and its stamp, if Keller wrote it and nobody has changed it since.
    pub fn remove(&mut self, parser: &Path) -> Result<(), Problem> {
        let Some(key) = self.key(parser) else { return Ok(()) };
        if self.entries.get(&key).is_some_and(|entry| text_hash(parser).as_ref() == Some(&entry.text_hash)) {
            for path in [parser, &output::stamp_path(parser)] {
                remove_if_present(path)?;
            }
        }
        self.entries.remove(&key);
        Ok(())
    }

    /// Removes the parsers whose grammars no longer exist, and saves the ledger.
    pub fn close(mut self) -> Result<(), Problem> {
        let orphans = self.entries.iter().filter(|(_, entry)| is_gone(&entry.grammar));
        let orphans: Vec<PathBuf> = orphans.map(|(key, _)| self.folder.join(key)).collect();
        for parser in orphans {
            // A build script may write a grammar, compile it and delete it. Its parser is then current
            // for the rest of that run.
            if !(self.is_in_out_dir && self.recorded.contains(&parser)) {
                self.remove(&parser)?;
            }
        }
        let path = self.folder.join(FILE_NAME);
        if self.entries.is_empty() {
            return remove_if_present(&path);
        }
        let fields = self.entries.iter().flat_map(|(key, entry)| [key, &entry.grammar, &entry.text_hash]);
        let text: String = fields.flat_map(|field| [field, "\0"]).collect();
        output::write_if_changed(&path, &text).map_err(|cause| Problem::Write(path, cause))
    }

    fn key(&self, parser: &Path) -> Option<String> {
        parser.strip_prefix(&self.folder).ok()?.to_str().map(str::to_owned)
    }
}

/// Whether there is certainly no file at `path`. A file that cannot be inspected may still be there.
fn is_gone(path: &str) -> bool {
    fs::metadata(path).map_or_else(|cause| means_absent(&cause), |metadata| !metadata.is_file())
}

fn remove_if_present(path: &Path) -> Result<(), Problem> {
    match fs::remove_file(path) {
        Err(cause) if !means_absent(&cause) => Err(Problem::Remove(path.to_owned(), cause)),
        _ => Ok(()),
    }
}

fn means_absent(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

fn text_hash(path: &Path) -> Option<String> {
    let mut hasher = DefaultHasher::new();
    fs::read(path).ok()?.hash(&mut hasher);
    Some(format!("{:016x}", hasher.finish()))
}
