//! CommonMark with the tables of GitHub Flavored Markdown.

use unicode_width::UnicodeWidthStr;

use super::table::Style;
use super::{Element, Report, ReportTable};

/// Columns are padded up to this width, so that the source reads as a table too.
const PADDED_WIDTH: usize = 40;

impl Report {
    pub fn markdown(&self) -> String {
        let mut out = format!("# {}\n", escape(&self.title));
        for block in &self.blocks {
            out += &match block {
                Element::Heading(text) => format!("\n## {}\n", escape(text)),
                Element::Paragraph(text) => format!("\n{}\n", paragraph(text)),
                Element::Table(table) => format!("\n{}", table.markdown()),
                Element::Figure(_) | Element::FoldedFigure(..) => continue,
            };
        }
        out
    }
}

impl ReportTable {
    pub fn markdown(&self) -> String {
        let titles = || self.columns.iter().map(|column| column.title.as_str());
        let cell_width = |cell: &str| escape(cell).width().min(PADDED_WIDTH);
        let widths = self.widths(|title| escape(title).width().max(3), cell_width);
        let rules = self.columns.iter().zip(&widths).map(|(column, width)| {
            "-".repeat(width - 1) + if column.style == Style::Number { ":" } else { "-" }
        });
        let mut out = line(&widths, titles().map(escape)) + &line(&widths, rules);
        out.extend(self.rows().map(|row| line(&widths, row.shown().map(escape))));
        out.extend(self.omission().map(|note| format!("\n{note}\n")));
        out
    }
}

fn line(widths: &[usize], cells: impl Iterator<Item = String>) -> String {
    let padded = |(cell, width): (String, &usize)| {
        format!("| {cell}{} ", " ".repeat(width.saturating_sub(cell.width())))
    };
    cells.zip(widths).map(padded).collect::<String>() + "|\n"
}

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut previous = ' ';
    for character in text.chars() {
        // An underscore after a letter cannot open emphasis, and names are full of them.
        if "\\`*[]<>|&#~$".contains(character) || character == '_' && !previous.is_alphanumeric() {
            out.push('\\');
        }
        out.push(character);
        previous = character;
    }
    out
}

/// Also keeps the first characters from starting a list or a rule.
pub fn paragraph(text: &str) -> String {
    let mut escaped = escape(text);
    let rest = escaped.trim_start_matches(|character: char| character.is_ascii_digit());
    if rest.starts_with(['-', '+', '.', ')']) {
        escaped.insert(escaped.len() - rest.len(), '\\');
    }
    escaped
}
