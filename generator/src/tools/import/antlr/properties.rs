//! Translates the Unicode properties of `\p{..}` into the syntax of the `regex` crate.
//!
//! Both follow Unicode's names, so most carry over as they are. The crate lacks the blocks, and a few
//! names that ANTLR adds or takes from ICU.

/// A line for each block of Unicode 15: its first and last code point, and its names in lower case.
const BLOCKS: &str = include_str!("blocks.txt");

/// The emoji that are also ordinary text or only parts of an emoji, which ANTLR calls `EmojiRK`.
const KEYCAPS_AND_FLAGS: &str = r"\p{Regional_Indicator}*#0-9\xA9\xAE\x{2122}\x{3030}\x{303D}";

/// The item of a class that matches the characters with the property `name`, or if `is_negated` those
/// without it. `None` means that the property is unknown.
pub fn class(name: &str, is_negated: bool) -> Option<String> {
    // ANTLR ignores letter case, and takes `-` for `_`.
    let key = name.to_ascii_lowercase().replace('-', "_");
    if let Some(members) = composite(&key).or_else(|| block(&key)) {
        return Some(format!("[{}{members}]", if is_negated { "^" } else { "" }));
    }
    let class = format!("\\{}{{{name}}}", if is_negated { 'P' } else { 'p' });
    let is_plain = key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_=".contains(&byte));
    (is_plain && regex_syntax::parse(&class).is_ok()).then_some(class)
}

/// The members of a property that is defined by others. The POSIX names follow Unicode's report 18.
fn composite(key: &str) -> Option<String> {
    let members = match key.strip_prefix("general_category=").or(key.strip_prefix("gc=")).unwrap_or(key) {
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "blank" => r"\p{Zs}\t",
        "graph" => r"\S--\p{Cc}--\p{Cn}",
        "print" => r"[\S--\p{Cc}--\p{Cn}]\p{Zs}",
        "xdigit" => r"\p{Nd}\p{Hex_Digit}",
        // Text holds no surrogates.
        "cs" | "surrogate" => r"[^\s\S]",
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}",
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}",
        "emojipresentation=text" => r"\P{Emoji}",
        "emojirk" => KEYCAPS_AND_FLAGS,
        "emojinrk" => &format!(r"\p{{Emoji}}--[{KEYCAPS_AND_FLAGS}]"),
        _ => return None,
    };
    Some(members.to_owned())
}

/// The range of the block that `InName`, `Block=Name` or `Blk=Name` means.
fn block(key: &str) -> Option<String> {
    let name = ["in", "block=", "blk="].into_iter().find_map(|prefix| key.strip_prefix(prefix))?;
    let line = BLOCKS.lines().find(|line| line.split(' ').skip(2).any(|known| known == name))?;
    let mut bounds = line.split(' ');
    let (first, last) = (bounds.next()?, bounds.next()?);
    let is_text = u32::from_str_radix(first, 16).ok().and_then(char::from_u32).is_some();
    if is_text { Some(format!("\\x{{{first}}}-\\x{{{last}}}")) } else { composite("surrogate") }
}
