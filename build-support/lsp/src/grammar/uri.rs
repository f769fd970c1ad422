//! Converts between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use keller_generator::editor::normalise_path;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The path by which the server knows a document. A URI that names no file, as that of an unsaved buffer,
/// becomes a relative path of one part.
pub fn to_path(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.0.strip_prefix("file:") else {
        return utf8_percent_encode(&uri.0, NON_ALPHANUMERIC).to_string().into();
    };
    let rest = rest.strip_prefix("//localhost/").map_or(rest, |path| &rest[rest.len() - path.len() - 1..]);
    // What is left of `file://host/share` starts with two slashes, as a path to another machine does.
    let path =
        percent_decode_str(if rest.starts_with("///") { &rest[2..] } else { rest }).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    normalise_path(Path::new(&path[usize::from(has_drive)..]))
}

/// The URI of an absolute path.
pub fn from_path(path: &Path) -> Uri {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let slashes = ["///", "//", ""][path.bytes().take(2).take_while(|&byte| byte == b'/').count()];
    Uri(format!("file:{slashes}{}", utf8_percent_encode(&path, ESCAPED)))
}
