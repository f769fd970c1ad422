//! Railroad diagrams of a grammar's rules and named tokens, drawn by the `railroad` crate.

use std::fmt::Write;

use railroad::{Comment, Diagram, Node, Sequence, SimpleEnd, SimpleStart, VerticalGrid};

use super::markup::{self, escape, label_line};
use super::tracks::{Track, TrackBuilder, anchor};
use crate::base::limits::Exceeded;
use crate::front::grammar::{Grammar, RuleKind};
use crate::theory::cfg::Symbol;

const STYLE: &str = "\
svg.railroad path { stroke: #4a5268; stroke-width: 2px; fill: none; }
svg.railroad text { font: 13px monospace; text-anchor: middle; fill: #1f2430; }
svg.railroad text.comment { font: italic 12px monospace; }
svg.railroad text.title { font: bold 12px monospace; }
svg.railroad rect { stroke: #4a5268; stroke-width: 1.5px; fill: #fdf3d8; }
svg.railroad .nonterminal rect { fill: #eef2fb; }
svg.railroad a:hover rect { fill: #dff3e2; }
svg.railroad rect.railroad_canvas { stroke: none; fill: #fff; }
svg.railroad g.labeledbox > rect { stroke: #9aa1b4; stroke-width: 1px; stroke-dasharray: 4px; fill: none; }
";

const PAGE_STYLE: &str = "\
h2 { margin: 1.5rem 0 0; font: bold 1.1rem monospace; }
h2 small, .uses { font: 0.85rem system-ui, sans-serif; color: #667; }
p { max-width: 46rem; margin: 0.3rem 0; }
a { color: #2450a8; }
nav { font-family: monospace; word-spacing: 0.5em; }
section { overflow-x: auto; }
section:target h2 { background: #fdf3d8; }
";

/// One page with a section for each rule and named token.
pub fn html(grammar: &Grammar, title: &str) -> Result<String, Exceeded> {
    let sections = sections(grammar)?;
    let link =
        |section: &Section| format!("<a href=\"#{}\">{}</a>", anchor(section.symbol), escape(section.name));
    let mut users = rustc_hash::FxHashMap::<Symbol, Vec<String>>::default();
    for section in &sections {
        section.uses.iter().for_each(|&symbol| users.entry(symbol).or_default().push(link(section)));
    }
    let mut body = paragraphs(&grammar.docs);
    let _ = writeln!(body, "<nav>{}</nav>", sections.iter().map(link).collect::<Vec<_>>().join(" "));
    for Section { symbol, name, kind, docs, track, .. } in sections {
        let _ = writeln!(
            body,
            "<section id=\"{}\">\n<h2>{} <small>{kind}</small></h2>",
            anchor(symbol),
            escape(name)
        );
        let _ = writeln!(body, "{}{}", paragraphs(docs), diagram(track, false));
        if let Some(users) = users.get(&symbol) {
            let _ = writeln!(body, "<p class=\"uses\">Used by {}</p>", users.join(", "));
        }
        body += "</section>\n";
    }
    Ok(markup::page(title, &[PAGE_STYLE, STYLE].concat(), &body))
}

/// One drawing with every diagram under its name.
pub fn svg(grammar: &Grammar) -> Result<String, Exceeded> {
    let mut rows = VerticalGrid::<Track>::default();
    for Section { symbol, name, track, .. } in sections(grammar)? {
        let mut title = Comment::new(label_line(name));
        title.attr("class".to_owned()).insert_entry("title".to_owned());
        let mut row = VerticalGrid::<Track>::new(vec![Box::new(title), track]);
        row.attr("id".to_owned()).insert_entry(anchor(symbol));
        rows.push(Box::new(row));
    }
    Ok(diagram(Box::new(rows), true))
}

/// The `<svg>` element of a diagram, with an explicit size. With `is_styled`, it carries its own style
/// sheet; otherwise it relies on the page's.
fn diagram(track: Track, is_styled: bool) -> String {
    let diagram = Diagram::new(track);
    let (size, text) = (diagram.compute_geometry(), diagram.to_string());
    let text = text.replacen("<svg", &format!("<svg width=\"{}\" height=\"{}\"", size.width, size.height), 1);
    if is_styled { text.replacen('>', &format!(">\n<style>\n{STYLE}</style>"), 1) } else { text }
}

/// A rule or a named token.
struct Section<'g> {
    symbol: Symbol,
    name: &'g str,
    kind: &'static str,
    docs: &'g [String],
    track: Track,
    /// The symbols that the diagram links to.
    uses: Vec<Symbol>,
}

fn sections(grammar: &Grammar) -> Result<Vec<Section<'_>>, Exceeded> {
    let rules = grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
    let tokens = grammar.tokens.entries().filter(|(_, token)| token.name.is_some());
    let symbols = rules.map(|(id, _)| Symbol::Rule(id)).chain(tokens.map(|(id, _)| Symbol::Terminal(id)));
    let section = |symbol| {
        let mut builder = TrackBuilder::new(grammar);
        let (name, kind, docs, inner) = match symbol {
            Symbol::Rule(id) => {
                let (rule, is_entry) = (&grammar.rules[id], grammar.entries.contains(&id));
                (
                    &rule.spelling,
                    if is_entry { "entry rule" } else { "rule" },
                    &rule.docs,
                    builder.choice(rule, 0)?,
                )
            }
            Symbol::Terminal(id) => {
                let token = &grammar.tokens[id];
                let kind = if token.skipped { "skipped token" } else { "token" };
                (&token.spelling, kind, &token.docs, builder.token(id)?)
            }
        };
        let track = Box::new(Sequence::<Track>::new(vec![Box::new(SimpleStart), inner, Box::new(SimpleEnd)]));
        let mut uses = builder.uses;
        uses.sort_unstable();
        uses.dedup();
        Ok(Section { symbol, name, kind, docs, track, uses })
    };
    symbols.map(section).collect()
}

/// A doc comment as HTML paragraphs. Text between backticks becomes code.
fn paragraphs(docs: &[String]) -> String {
    let paragraph = |lines: &[String]| {
        let text = escape(&lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" "));
        if !text.matches('`').count().is_multiple_of(2) {
            return format!("<p>{text}</p>\n");
        }
        let pieces = text.split('`').enumerate();
        let pieces =
            pieces.map(|(i, piece)| if i % 2 == 1 { format!("<code>{piece}</code>") } else { piece.into() });
        format!("<p>{}</p>\n", pieces.collect::<String>())
    };
    docs.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty()).map(paragraph).collect()
}
