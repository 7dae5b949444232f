//! Headings, paragraphs and tables that are built once and shown as text, Markdown or HTML.

mod html;
mod markdown;
mod table;
mod text;

pub use markdown::paragraph as markdown_paragraph;
pub use table::{Heading, ReportTable};
pub use text::wrap;

use super::picture::Svg;
use crate::text::printable;

/// All its words are plain text: each renderer escapes what its format would obey.
#[derive(Debug)]
pub struct Report {
    title: String,
    blocks: Vec<Element>,
}

#[derive(Debug)]
enum Element {
    Heading(String),
    Paragraph(String),
    Table(ReportTable),
    /// Only HTML shows it.
    Figure(Svg),
    /// A figure that is hidden until the reader clicks its summary.
    FoldedFigure(&'static str, Svg),
}

impl Report {
    pub fn new(title: &str) -> Self {
        Self { title: printable(title), blocks: Vec::new() }
    }

    pub fn heading(&mut self, text: &str) {
        self.blocks.push(Element::Heading(printable(text)));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.blocks.push(Element::Paragraph(printable(text.trim())));
    }

    pub(super) fn figure(&mut self, svg: Svg) {
        self.blocks.push(Element::Figure(svg));
    }

    pub(super) fn folded_figure(&mut self, summary: &'static str, svg: Svg) {
        self.blocks.push(Element::FoldedFigure(summary, svg));
    }

    /// Adds a heading, a paragraph unless `text` is empty, and a table. An empty table adds
    /// nothing.
    pub fn section(&mut self, heading: &str, text: &str, table: ReportTable) {
        if !table.is_empty() {
            self.heading(heading);
            if !text.is_empty() {
                self.paragraph(text);
            }
            self.table(table);
        }
    }

    pub fn table(&mut self, table: ReportTable) {
        self.blocks.push(Element::Table(table));
    }
}
