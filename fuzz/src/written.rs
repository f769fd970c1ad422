//! Writes a well-formed grammar, with each choice taken from one byte.

const RULES: &[&str] = &["A", "Self", "type", "Größe"];
const LABELS: &[&str] = &["", "", "", "x:", "type:", "node:"];
const TOKENS: &[&str] =
    &[r#""a""#, r#""b""#, r#""(""#, r#"")""#, r#"",""#, r#""+""#, r#""if""#, r#""é"i"#, "NAME", "NUMBER"];
const SUFFIXES: &[&str] = &["", "", "", "", "", "?", "*", "+", r#" ** ",""#, r#" ++? "+""#, "{1,2}"];
const MARKS: &[&str] =
    &["", "", "pub ", "#[inline] ", "#[transparent] ", "#[collapse] ", r#"#[display("x")] "#];
const SETTINGS: &[&str] = &[
    "#![scannerless]",
    "#![contextual]",
    "#![bytes]",
    "#![shape(tables)]",
    "#![conflicts(yacc)]",
    r#"skip SPACE = " "+;"#,
    r#"#[nested] skip NOTE = "(*" .. "*)";"#,
    r#"precedence { left "+"; right "a"; nonassoc ","; }"#,
];

/// The grammar that `bytes` choose. Once they run out, each choice is the first.
pub fn grammar(bytes: &[u8]) -> String {
    let mut writer = Writer { bytes: bytes.iter(), rules: RULES };
    writer.rules = &RULES[..=writer.below(RULES.len())];
    let mut lines: Vec<_> =
        SETTINGS.iter().filter(|_| writer.below(4) == 1).map(|&line| line.to_owned()).collect();
    // Explaining conflicts takes most of the time.
    lines.extend((writer.below(8) != 1).then(|| "#![allow(conflict)]".to_owned()));
    lines.push(r#"token NAME = r"[a-z]+"; token NUMBER = r"[0-9]+"; Pair<X> = "(" X X ")";"#.to_owned());
    for rule in writer.rules {
        let (mark, is_typed) = (writer.pick(MARKS), writer.below(2) == 1);
        let alternatives: Vec<_> = (0..=writer.below(3)).map(|_| writer.alternative(is_typed)).collect();
        lines.push(format!(
            "{mark}{rule}{} = {};",
            if is_typed { ": u8" } else { "" },
            alternatives.join(" | ")
        ));
    }
    lines.join("\n")
}

struct Writer<'a> {
    bytes: std::slice::Iter<'a, u8>,
    rules: &'static [&'static str],
}

impl Writer<'_> {
    fn alternative(&mut self, is_typed: bool) -> String {
        let name = self.pick(&["", "", " -> One", " -> Other"]);
        let action = if is_typed { self.pick(&[" => { 1 }", " at:@ => { f(at)? }"]) } else { "" };
        let (span, action) = action.split_at(action.find(" =>").unwrap_or(0));
        format!("{}{span}{name}{action}", self.sequence(0))
    }

    fn sequence(&mut self, depth: usize) -> String {
        let items: Vec<_> = (0..self.below(5)).map(|_| self.item(depth)).collect();
        if items.is_empty() { "()".to_owned() } else { items.join(" ") }
    }

    fn item(&mut self, depth: usize) -> String {
        let atom = match self.below(if depth < 2 { 10 } else { 8 }) {
            0..5 => self.pick(TOKENS).to_owned(),
            5..8 => self.pick(self.rules).to_owned(),
            8 => format!("Pair<{}>", self.pick(self.rules)),
            _ => format!("({} | {})", self.sequence(depth + 1), self.sequence(depth + 1)),
        };
        format!("{}{atom}{}", self.pick(LABELS), self.pick(SUFFIXES))
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }
}
