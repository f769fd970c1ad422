//! Cuts an ABNF file into lines, and passes over the page breaks of an RFC or an Internet-Draft.
//!
//! A page break is a footer, a form feed and a header, of which a copy may have lost any. It can fall
//! anywhere, even inside a rule:
//!
//! ```text
//! Author                  Expires 3 May 2027                  [Page 4]
//! ^L
//! Internet-Draft              Greetings                   October 2026
//! ```

/// A line that is neither blank nor part of a page break.
#[derive(Clone, Copy, Debug)]
pub(super) struct SourceLine<'a> {
    /// The offset of the line in the file.
    pub(super) start: usize,
    /// The line with its margin, and without trailing white space.
    pub(super) text: &'a str,
    /// Whether a blank line or a page break precedes the line.
    pub(super) after_blank_line: bool,
}

const FORM_FEED: char = '\x0C';

/// Returns the lines that hold ABNF or comments. A line may end in LF, CRLF or CR.
pub(super) fn lines(text: &str) -> Vec<SourceLine<'_>> {
    let (mut lines, mut end) = (Vec::new(), 0);
    let (mut after_blank_line, mut is_top_of_page) = (false, false);
    for line in text.split_inclusive('\n').flat_map(|line| line.split_inclusive('\r')) {
        let start = end;
        end += line.len();
        // Lines are split at CR as well as at LF, so the LF of a CRLF looks like a blank line.
        if line == "\n" && text[..start].ends_with('\r') {
            continue;
        }
        // A footer, the form feed and the next header may share one line.
        let is_skipped = line.split(FORM_FEED).enumerate().all(|(index, piece)| {
            let piece = piece.trim_matches(|c: char| c.is_ascii_whitespace() || c == '\u{FEFF}');
            // Editors and pagers show a form feed as `^L`, and a copy from them keeps that spelling.
            let (is_new_page, piece) = piece.strip_prefix("^L").map_or((false, piece), |rest| (true, rest));
            is_top_of_page |= is_new_page || index > 0;
            if piece.is_empty() {
                return true;
            }
            let follows_break = std::mem::replace(&mut is_top_of_page, is_footer(piece));
            is_top_of_page || is_header(piece, follows_break)
        });
        if !is_skipped {
            let text = line.trim_end_matches(|c: char| c.is_ascii_whitespace());
            lines.push(SourceLine { start, text, after_blank_line });
        }
        after_blank_line = is_skipped;
    }
    lines
}

/// Whether `line` begins with `name =`.
pub(super) fn starts_rule(line: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    line.split_once('=').is_some_and(|(name, _)| is_name(name.trim()))
}

/// Whether `line` is like `Crocker & Overell  Standards Track  [Page 7]`. That cannot be ABNF, where an
/// exact count is never followed by `]`.
fn is_footer(line: &str) -> bool {
    let Some((before, page)) = line.strip_suffix(']').and_then(|line| line.rsplit_once('[')) else {
        return false;
    };
    matches!(page.split_once(' '), Some((word, number))
        if word.eq_ignore_ascii_case("page") && is_number(number.trim_start()) && !before.contains([';', '=']))
}

/// Whether `line` is like `RFC 5234  ABNF  January 2008`. `follows_break` says that the line is the
/// first after a footer or a form feed, where less evidence is enough.
fn is_header(line: &str, follows_break: bool) -> bool {
    // The last line of a prose value may well begin with `RFC 5234`.
    if starts_rule(line) || line.starts_with(';') || line.ends_with('>') {
        return false;
    }
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    let is_rfc = matches!(words[..], ["RFC", number, _, ..] if is_number(number));
    let label = line.get(.."internet-draft".len()).unwrap_or_default().replace(' ', "-");
    let is_draft = label.eq_ignore_ascii_case("internet-draft");
    // Outside a comment ABNF cannot end in a year, since that would be a count with nothing to repeat.
    let is_year = |word: &str| word.len() == 4 && is_number(word);
    let ends_in_date = words.last().is_some_and(|date| {
        is_year(date) || date.split('-').all(is_number) && date.split('-').next().is_some_and(is_year)
    });
    let is_title = follows_break || line.contains("   ") && !line.contains('=');
    is_rfc || is_draft && (follows_break || ends_in_date) || ends_in_date && is_title && !line.contains(';')
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}
