//! The files of one grammar in another notation: the main file, and those that it names.

use std::path::Path;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Includes, Source, SourceId, Sources, Span};

/// The files that an importer has read so far, and the caller's way to read more.
pub(super) struct Files<'a> {
    pub(super) sources: Sources,
    pub(super) includes: &'a mut dyn Includes,
    pub(super) limits: &'a Limits,
}

impl Files<'_> {
    /// Reads the file `name`, in the folder of the file that names it at `reference`. A file that has
    /// been read before keeps its id, by which the importer can recognise a cycle.
    pub(super) fn open(&mut self, name: &str, reference: Span) -> Result<SourceId, Box<Diagnostic>> {
        let error = |message: String| Box::new(Diagnostic::error(message).label(reference, ""));
        let path = Path::new(&self.sources[reference.source].name).with_file_name(name);
        if let Some((id, _)) = self.sources.0.entries().find(|(_, known)| Path::new(&known.name) == path) {
            return Ok(id);
        }
        let name = path.display().to_string();
        let bytes =
            self.includes.read(&path).map_err(|cause| error(format!("cannot read `{name}`: {cause}")))?;
        self.limits.check(Limit::GrammarSize, bytes.len()).map_err(|exceeded| error(exceeded.to_string()))?;
        let source = Source::decode(name, bytes).map_err(|cause| error(cause.to_string()))?;
        Ok(self.sources.0.push(source))
    }
}
