//! Loads a grammar again when one of its files changes.
//!
//! The files are polled. That works with every client and on every file system, and also where an editor
//! saves by replacing the file.

use std::collections::BTreeMap;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Weak;
use std::thread;
use std::time::{Duration, SystemTime};

use super::Language;
use crate::protocol::Events;

const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// The result of loading a grammar.
pub struct Loaded {
    /// The language, or the grammar's errors as text.
    pub language: Result<Language, String>,
    /// The files that were read, or that should have been.
    pub files: Vec<PathBuf>,
}

/// What changes when a file does. The time alone can be too coarse to show a quick second save.
#[derive(PartialEq)]
struct Fingerprint(Option<SystemTime>, Option<Vec<u8>>);

impl Fingerprint {
    fn of(path: &Path) -> Self {
        let metadata = fs::metadata(path).ok();
        let content = metadata.as_ref().filter(|it| it.is_file()).and_then(|_| fs::read(path).ok());
        Self(metadata.filter(|it| it.is_dir()).and_then(|it| it.modified().ok()), content)
    }
}

pub struct Loader {
    load: Box<dyn Fn() -> Loaded + Send>,
    watched: BTreeMap<PathBuf, Fingerprint>,
    /// The errors of the latest load.
    errors: Option<String>,
}

impl Loader {
    /// Loads the grammar for the first time.
    pub fn new(load: Box<dyn Fn() -> Loaded + Send>) -> (Self, Option<Language>) {
        let mut loader = Self { load, watched: BTreeMap::new(), errors: None };
        let language = loader.load().and_then(Result::ok);
        (loader, language)
    }

    /// Sends each new language and each new set of errors, for as long as `server` lives.
    pub fn watch(mut self, events: &Events<Result<Language, String>>, server: &Weak<()>) {
        if let Some(errors) = &self.errors {
            events.send(Err(errors.clone()));
        }
        while server.strong_count() > 0 {
            thread::sleep(POLL_INTERVAL);
            if self.refresh_fingerprints() {
                // A file that is being written is empty or partial for a moment.
                thread::sleep(POLL_INTERVAL / 4);
                self.refresh_fingerprints();
                if let Some(outcome) = self.load() {
                    events.send(outcome);
                }
            }
        }
    }

    /// Returns whether any file has changed.
    fn refresh_fingerprints(&mut self) -> bool {
        let changed = self.watched.iter_mut().filter_map(|(path, old)| {
            Some(Fingerprint::of(path)).filter(|new| new != old).map(|new| *old = new)
        });
        changed.count() > 0
    }

    /// Loads the grammar. The result is `None` if it has the same errors as before.
    fn load(&mut self) -> Option<Result<Language, String>> {
        let Loaded { language, mut files } =
            catch_unwind(AssertUnwindSafe(&self.load)).unwrap_or_else(|_| Loaded {
                language: Err("the generator panicked; see the server's log".to_owned()),
                files: Vec::new(),
            });
        if language.is_ok() {
            self.watched.retain(|path, _| files.contains(path));
        } else {
            // The error may be an `include` of a file that is yet to be created in one of these folders.
            let folders: Vec<PathBuf> = files.iter().map(|file| file.with_file_name(".")).collect();
            files.extend(folders);
        }
        for file in files {
            self.watched.entry(file).or_insert_with_key(|file| Fingerprint::of(file));
        }
        let previous = std::mem::replace(&mut self.errors, language.as_ref().err().cloned());
        (previous.is_none() || previous != self.errors).then_some(language)
    }
}
