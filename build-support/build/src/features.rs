//! Reads the features of the package that is being built, from the build script's environment.

use std::env;

/// The names of the features that are on. Cargo gives each set of features an `OUT_DIR` and a run of the
/// build script of its own, so there is no variable to watch.
pub fn enabled() -> Vec<String> {
    if let Ok(names) = env::var("CARGO_CFG_FEATURE") {
        return names.split(',').filter(|name| !name.is_empty()).map(str::to_owned).collect();
    }
    // Other build systems set only `CARGO_FEATURE_NAME`, in which `-` has become `_`. Both spellings
    // then count as on.
    let names = env::vars_os()
        .filter_map(|(variable, _)| Some(variable.to_str()?.strip_prefix("CARGO_FEATURE_")?.to_lowercase()));
    names.flat_map(|name| [name.replace('_', "-"), name]).collect()
}
