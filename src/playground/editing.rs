//! What the playground's editor shows in the text: findings, colours, hints, hovers and completions.

use serde_json::{Value, json};

use super::offsets::Utf16Offsets;
use crate::diagnostic::{Diagnostic, Edit, LineIndex, Severity, Span};
use crate::ide::hints::{HintKind, hints};
use crate::ide::{self, SourceFile, message, reformat, tokens};
use crate::lint::{self, Levels};

/// All that is quick to tell. It decides no assertion.
pub fn check(file: &SourceFile, last_valid: Option<&SourceFile>, offsets: &Utf16Offsets) -> Value {
    let mut colours = Vec::new();
    for highlight in tokens::highlights(file, whole(file)) {
        let tag = format!("{:?}", highlight.tag).to_lowercase();
        colours.push(json!({ "range": offsets.range(highlight.span), "tag": tag }));
    }
    json!({
        "findings": findings(file, &lint::check(&file.analysis, &Levels::new()), offsets),
        "colours": colours,
        "hints": hints_of(file, last_valid, |kind| kind != HintKind::Proof, offsets),
        "needsProofs": !file.has_errors() && !file.analysis.graph.assertions.is_empty(),
    })
}

pub fn prove(file: &SourceFile, offsets: &Utf16Offsets) -> Value {
    let found = lint::about_assertions(&file.analysis, &Levels::new(), file.decide(&|| false));
    json!({
        "findings": findings(file, &found, offsets),
        "hints": hints_of(file, None, |kind| kind == HintKind::Proof, offsets),
    })
}

pub fn hover(file: &SourceFile, offset: u32, offsets: &Utf16Offsets) -> Value {
    let Some(hover) = ide::hover::hover(file, offset) else { return Value::Null };
    json!({
        "range": offsets.range(hover.span),
        "title": hover.title,
        "docs": hover.docs,
        "facts": hover.facts,
        "rows": hover.rows,
    })
}

pub fn complete(file: &SourceFile, offset: u32, offsets: &Utf16Offsets) -> Value {
    let found = ide::completion::completions(file, offset);
    let mut items = Vec::new();
    for item in found.items {
        let (label, detail, docs, snippet) = (item.label, item.detail, item.docs, item.snippet);
        items.push(json!({ "label": label, "detail": detail, "docs": docs, "snippet": snippet }));
    }
    json!({ "range": offsets.range(found.span), "items": items })
}

pub fn format(text: &str, offsets: &Utf16Offsets) -> Result<Value, String> {
    let edits = reformat::format(text).ok_or("A text with syntax errors cannot be formatted.")?;
    Ok(changes(&edits, offsets))
}

fn whole(file: &SourceFile) -> Span {
    Span { start: 0, end: file.analysis.text.len() as u32 }
}

fn hints_of(
    file: &SourceFile,
    last_valid: Option<&SourceFile>,
    wanted: impl Fn(HintKind) -> bool,
    offsets: &Utf16Offsets,
) -> Value {
    let found = hints(file, last_valid, whole(file), wanted);
    found.iter().map(|it| json!({ "offset": offsets.unit(it.offset), "label": it.label })).collect()
}

fn findings(file: &SourceFile, found: &[Diagnostic], offsets: &Utf16Offsets) -> Vec<Value> {
    let lines = LineIndex::new(&file.analysis.text);
    let line_of = |span: Span| lines.line(span.start) + 1;
    let mut lines_with_run = Vec::new();
    for decision in file.decisions().iter().filter(|it| it.verdict.run().is_some()) {
        lines_with_run.push(line_of(file.analysis.graph.assertions[decision.assertion].span));
    }
    let mut converted = Vec::new();
    for finding in found {
        let related = finding.related.iter();
        let mut notes: Vec<_> =
            related.map(|it| format!("line {}: {}", line_of(it.span), it.message)).collect();
        notes.extend(message::helps(finding));
        let fixes = finding.fixes.iter();
        let fixes =
            fixes.map(|it| json!({ "title": it.title, "changes": changes(&it.edits, offsets) }));
        let line = line_of(finding.span);
        converted.push(json!({
            "range": offsets.range(finding.span),
            "severity": match finding.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info => "info",
            },
            "code": finding.code.name(),
            "message": finding.message,
            "notes": notes,
            "fixes": fixes.collect::<Value>(),
            "runLine": lines_with_run.contains(&line).then_some(line),
        }));
    }
    converted
}

fn changes(edits: &[Edit], offsets: &Utf16Offsets) -> Value {
    let change = |Edit { span, text }: &Edit| json!({ "from": offsets.unit(span.start), "to": offsets.unit(span.end), "insert": text });
    edits.iter().map(change).collect()
}
