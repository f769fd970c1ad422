//! A Lua recognizer from Keller, alone in a crate so that its build can be timed.

keller_runtime::include_grammar!(pub mod lua);

/// Whether `text` is Lua.
pub fn recognize(text: &str) -> bool {
    lua::recognize(text).is_ok()
}
