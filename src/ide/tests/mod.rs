//! Each test is a source text, with `$0` where the cursor is.

mod actions;
mod bodies;
mod completion;
mod datapath;
mod hints;
mod hover;
mod navigation;
mod rename;
mod robustness;
mod signature;

use super::SourceFile;
use crate::diagnostic::Span;

const EVERYTHING: Span = Span { start: 0, end: u32::MAX };

fn at_cursor(marked: &str) -> (SourceFile, u32) {
    let offset = marked.find("$0").expect("the text has a cursor");
    (SourceFile::new(marked.replacen("$0", "", 1), "test"), offset as u32)
}

/// The text with each span in square brackets.
fn bracketed(source: &SourceFile, spans: impl IntoIterator<Item = Span>) -> String {
    let mut text = source.analysis.text.clone();
    for span in spans.into_iter().collect::<Vec<_>>().into_iter().rev() {
        text.insert(span.end as usize, ']');
        text.insert(span.start as usize, '[');
    }
    text
}

fn paper_example(cursor_before: &str) -> (SourceFile, u32) {
    let text = include_str!("../../../examples/modified_chains.gsa");
    at_cursor(&text.replacen(cursor_before, &format!("$0{cursor_before}"), 1))
}
