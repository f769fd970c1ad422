//! Turns the names of another notation into distinct identifiers.

use rustc_hash::FxHashMap;

/// Hands out distinct names.
#[derive(Clone, Default)]
pub struct UniqueNames {
    /// Maps each taken name to the last numeric suffix that was tried on it, so that no suffix is tried
    /// twice.
    taken: FxHashMap<String, usize>,
}

impl UniqueNames {
    /// Keeps `name` from being handed out.
    pub fn reserve(&mut self, name: &str) {
        self.taken.entry(name.to_owned()).or_insert(1);
    }

    /// Returns `wanted` as an identifier, with a numeric suffix if the name is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// Turns a name, which may hold any character, into an identifier.
pub fn identifier(name: &str) -> String {
    let is_letter = |c: char| {
        c.is_ascii_alphanumeric() || c.is_alphabetic() && syn::parse_str::<syn::Ident>(&c.to_string()).is_ok()
    };
    let name = name.replace(|c| !is_letter(c), "_");
    let needs_prefix = matches!(name.as_str(), "" | "_") || name.starts_with(|c: char| c.is_ascii_digit());
    if needs_prefix { format!("x{name}") } else { name }
}
