//! Inlay hints, code lenses, hovers and folding ranges.

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::command_names;
use super::document::Document;
use super::settings::EditorSettings;
use crate::ide::hints::{Hint, HintKind};
use crate::ide::{self, folding, lens};
use crate::report::document::markdown_paragraph;

pub fn hints(document: &Document, range: Range, settings: &EditorSettings) -> Vec<InlayHint> {
    let (source, last_valid) = (document.source(), document.last_valid());
    let is_wanted = |kind| settings.shows_hint(kind);
    let convert = |hint: Hint| InlayHint {
        position: document.positions().position(hint.offset),
        label: hint.label.into(),
        kind: None,
        text_edits: None,
        tooltip: Some(explanation(hint.kind).to_owned().into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    let hints = ide::hints::hints(source, last_valid.as_deref(), document.span(range), is_wanted);
    hints.into_iter().map(convert).collect()
}

fn explanation(kind: HintKind) -> &'static str {
    match kind {
        HintKind::Address => "Address; a dot parts the chain code from the component code",
        HintKind::Signal => "y0 makes the counter increment; yE stops the unit",
        HintKind::Chain => "The chain that starts here, and its code",
        HintKind::Class => "The class of the chain that ends here, and any cell added after it",
        HintKind::Dropped => "These outputs fall back while it waits; `until` would keep them",
        HintKind::Value => "The value, or the values at different calls",
        HintKind::Proof => "True of the unit that is built, for all inputs",
        HintKind::Target => "Address of the target",
    }
}

pub fn lenses(document: &Document) -> Vec<CodeLens> {
    let Some(lens) = lens::lens(document.source()) else { return Vec::new() };
    let uri = json!(document.uri);
    let mut commands = vec![(lens.span, lens.title, command_names::REPORT, vec![uri.clone()])];
    let at_start = lens::run_lens_span(document.source()).unwrap_or(lens.span);
    if let Some(file) = document.stimulus() {
        let is_on = document.tested_by().is_some();
        let title = match document.stimulus_run() {
            Some(stimulus_run) => format!("{} (hide)", stimulus_run.summary()),
            None if is_on => format!("{}: not run (hide)", file.name()),
            None => format!("Run {}", file.name()),
        };
        commands.push((at_start, title, command_names::TEST, vec![uri.clone(), json!(!is_on)]));
    }
    if document.capabilities.debugs {
        commands.push((at_start, "Debug".into(), command_names::DEBUG, vec![uri]));
    }
    let convert = |(span, title, name, arguments): (_, String, &str, _)| CodeLens {
        range: document.range(span),
        command: Some(Command::new(title, name.into(), Some(arguments))),
        data: None,
    };
    commands.into_iter().map(convert).collect()
}

pub fn hover(document: &Document, offset: u32) -> Option<Hover> {
    let hover = ide::hover::hover(document.source(), offset)?;
    let is_markdown = document.capabilities.markdown_hover;
    let (bullet, fence) = if is_markdown { ("- ", "```") } else { ("", "") };
    let docs = hover.docs.unwrap_or_default();
    let docs = if is_markdown {
        docs.lines().map(|line| markdown_paragraph(line.trim()) + "\n").collect()
    } else {
        docs
    };
    let facts = hover.facts.iter().map(|(label, value)| format!("{bullet}{label}: {value}\n"));
    let rows =
        (!hover.rows.is_empty()).then(|| format!("{fence}\n{}\n{fence}", hover.rows.join("\n")));
    let blocks = [hover.title, docs, facts.collect(), rows.unwrap_or_default()];
    let blocks: Vec<&str> = blocks.iter().map(|it| it.trim()).filter(|it| !it.is_empty()).collect();
    let contents = MarkupContent {
        kind: if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
        value: blocks.join("\n\n"),
    };
    let range = Some(document.range(hover.span));
    Some(Hover { contents: HoverContents::Markup(contents), range })
}

pub fn folds(document: &Document) -> Vec<FoldingRange> {
    let folds = folding::folds(document.source(), &document.positions().lines);
    let convert = |fold: folding::Fold| FoldingRange {
        start_line: fold.first_line as u32,
        end_line: fold.last_line as u32,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    };
    let most = document.capabilities.most_folds.unwrap_or(usize::MAX);
    folds.into_iter().take(most).map(convert).collect()
}
