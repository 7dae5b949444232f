//! One text for each code, shown by `gsac explain` and gathered in docs/diagnostics.md.

use std::fmt::Write;

use super::{Code, Severity};

#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    /// One sentence.
    pub summary: &'static str,
    /// The harm, and a bad and a good example.
    pub markdown: &'static str,
}

pub fn explanation(code: Code) -> Explanation {
    let text = code.explanation_text();
    let (summary, markdown) = text.split_once('\n').unwrap_or((text, ""));
    Explanation { summary: summary.trim(), markdown: markdown.trim() }
}

/// The whole reference as Markdown.
pub fn reference() -> String {
    let mut page = String::from(include_str!("introduction.md"));
    for level in [Severity::Error, Severity::Warning, Severity::Info] {
        let codes = Code::ALL.iter().filter(|code| code.severity() == level);
        let links: Vec<_> = codes.map(|code| format!("[`{0}`](#{0})", code.name())).collect();
        writeln!(page, "\n**{}**: {}", level.name(), links.join(", ")).ok();
    }
    for &code in Code::ALL {
        let Explanation { summary, markdown } = explanation(code);
        let (name, level) = (code.name(), code.severity().name());
        writeln!(page, "\n## {name}\n\n*{level}*: {summary}\n\n{markdown}").ok();
    }
    page
}
