//! The files that go into the playground and come out of it.

use std::ops::ControlFlow;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::device::TargetDevice;
use crate::diagnostic::{Diagnostic, LineIndex, Severity};
use crate::emit::{Kind, TargetRequest};
use crate::ide::SourceFile;
use crate::ide::message::why_not;
use crate::import::{self, ForeignFile, ImportFormat, OutputTiming};
use crate::synth::Choice;
use crate::{syntax, text};

#[derive(Deserialize)]
pub struct DroppedFile {
    stem: String,
    /// In lower case, without its dot.
    extension: String,
    bytes: Vec<u8>,
}

/// What the page's menus offer.
pub fn choices() -> Value {
    let target = |it: TargetDevice| json!({ "name": it.name(), "title": it.title(), "kinds": Kind::names_for(it) });
    let kind =
        |it: &Kind| json!({ "name": it.name, "title": it.title, "ending": it.extensions[0] });
    json!({
        "structures": Choice::all().map(Choice::name).collect::<Value>(),
        "targets": TargetDevice::all().map(target).collect::<Value>(),
        "kinds": Kind::all().map(kind).collect::<Value>(),
    })
}

/// What `gsac synth --emit KIND` writes. A kind that the target lacks shows the structure instead.
pub fn output(file: &SourceFile, kind: &str, target: Option<&str>) -> Result<Value, String> {
    let kind = Kind::named(kind).ok_or("There is no such output.")?;
    let mut target = target.and_then(TargetDevice::named).filter(|&it| kind.suits(it));
    if kind.needs_gal() {
        target = Some(TargetDevice::Gal22v10);
    }
    let written = match target {
        None => kind.write_source(&file.analysis, None).map(|bytes| (bytes, None)),
        Some(target) => {
            let request = TargetRequest { target, block_ram: false, effort: None };
            let written =
                request.write(kind, &file.analysis, &mut |_, _| ControlFlow::Continue(()));
            written.map(|(bytes, summary)| (bytes, Some(summary)))
        }
    };
    let (bytes, summary) = written.map_err(|errors| why_not(file, &errors))?;
    let content =
        if kind.is_binary { json!(bytes) } else { json!(String::from_utf8_lossy(&bytes)) };
    Ok(json!({ "content": content, "summary": summary }))
}

/// Opens a source as it is, or converts a file as `gsac import` does. A Synthagate design may come
/// with its `.mic` and `.txt`.
pub fn import(files: Vec<DroppedFile>) -> Result<Value, String> {
    let mut texts = Vec::new();
    for DroppedFile { stem, extension, bytes } in files {
        let decoded = text::decode(bytes);
        let decoded = decoded.map_err(|it| format!("{stem}: {}.", it.diagnostic.message))?;
        texts.push((stem, extension, decoded.text));
    }
    texts.sort_by_key(|(_, extension, _)| matches!(extension.as_str(), "mic" | "txt"));
    let ((stem, extension, text), others) = texts.split_first().ok_or("No file was given.")?;
    if extension == "gsa" && !syntax::is_synthagate(text) {
        return Ok(json!({ "stem": stem, "text": text, "warnings": [] }));
    }
    let format = ImportFormat::of(text, extension);
    let format = format.ok_or("This is not a source, KISS2, a state table, Synthagate or LSA.")?;
    let beside = |wanted: &str| others.iter().find(|it| it.1 == wanted).map(|it| it.2.as_str());
    let foreign = ForeignFile { text, name: Some(stem), mic: beside("mic"), legend: beside("txt") };
    let imported = import::import(foreign, format, OutputTiming::Moore);

    let mut found = sentences(foreign.mic.unwrap_or_default(), &imported.mic_diagnostics);
    found.extend(sentences(text, &imported.diagnostics));
    found.sort_by_key(|(severity, _)| *severity != Severity::Error);
    let found: Vec<_> = found.into_iter().map(|(_, sentence)| sentence).collect();
    let source = imported.source.ok_or_else(|| found.first().cloned().unwrap_or_default())?;
    let source = import::finish(source, stem).map_err(|it| format!("{stem}: {}.", it.message))?;
    Ok(json!({ "stem": stem, "text": source, "warnings": found }))
}

fn sentences(text: &str, findings: &[Diagnostic]) -> Vec<(Severity, String)> {
    let lines = LineIndex::new(text);
    let sentence = |it: &Diagnostic| {
        let help = it.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        (it.severity, format!("Line {}: {}{help}.", lines.line(it.span.start) + 1, it.message))
    };
    findings.iter().map(sentence).collect()
}
