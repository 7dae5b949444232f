//! The requests beyond LSP, which the editors' plugins use. editors/README.md has their form.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier};

use super::document::Document;
use super::server::Server;
use super::tasks::request_failed;
use crate::diagnostic::{Code, Span, explanation};
use crate::emit::{KINDS, Kind};
use crate::ide::test_run::TestRun;
use crate::ide::view;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ViewParams {
    text_document: TextDocumentIdentifier,
    /// The client wants a chart even of a text with errors.
    #[serde(default)]
    partial: bool,
    #[serde(default)]
    open_calls: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct EmitParams {
    text_document: TextDocumentIdentifier,
    kind: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LocateParams {
    text_document: TextDocumentIdentifier,
    offset: u32,
}

pub async fn output_kinds(_: &Server) -> Result<Value> {
    let describe = |kind: &Kind| {
        json!({
            "name": kind.name,
            "extension": extension(kind),
            "description": kind.title,
            "binary": kind.is_binary,
        })
    };
    Ok(KINDS.iter().map(describe).collect())
}

pub async fn emit(server: &Server, params: EmitParams) -> Result<Value> {
    let kind = kind_named(&params.kind)?;
    if kind.is_binary {
        return Err(request_failed(format!(
            "`{}` is not text; emit it to a file instead.",
            kind.name
        )));
    }
    let answer = move |document: &Document| {
        let text = String::from_utf8_lossy(&output(document, kind)?).into_owned();
        Ok(json!({ "text": text, "extension": extension(kind) }))
    };
    server.answer(params.text_document.uri, answer).await
}

pub async fn view(server: &Server, params: ViewParams) -> Result<Value> {
    let answer = move |document: &Document| {
        let mut view = view::view(document.source(), &params.open_calls);
        if !params.partial && !view["notice"].is_null() {
            view["svg"] = Value::Null;
        }
        view["version"] = json!(document.version);
        view["trial"] = json!(document.stimulus_run().and_then(|run| chart_marks(&run.test_run)));
        Ok(view)
    };
    server.answer(params.text_document.uri, answer).await
}

fn chart_marks(test_run: &TestRun) -> Option<Value> {
    let (ran, arms) = test_run.reached.as_ref()?;
    let (vertices, mut arcs) = view::chart_marks(ran, arms);
    // The arc out of Start.
    arcs.push("s".into());
    let failed = test_run.failed.map(|id| id.index());
    Some(json!({ "vertices": vertices, "arcs": arcs, "failed": failed }))
}

pub async fn locate(server: &Server, params: LocateParams) -> Result<Range> {
    let answer = move |document: &Document| {
        let offset = document.text.floor_char_boundary(params.offset as usize) as u32;
        let token = document.source().token_at(offset);
        Ok(document.range(token.map_or(Span::at(offset), |token| token.span)))
    };
    server.answer(params.text_document.uri, answer).await
}

pub async fn explain(_: &Server, params: Value) -> Result<Value> {
    Ok(json!({ "markdown": explanation_of(params["code"].as_str().unwrap_or_default())? }))
}

/// What `gsac explain` says, as Markdown.
pub fn explanation_of(name: &str) -> Result<String> {
    let unknown = || Error::invalid_params(format!("There is no code `{name}`."));
    let text = explanation(Code::from_name(name).ok_or_else(unknown)?);
    Ok(format!("# {name}\n\n{}\n\n{}\n", text.summary, text.markdown))
}

pub fn kind_named(name: &str) -> Result<&'static Kind> {
    Kind::named(name).ok_or_else(|| {
        let known: Vec<&str> = KINDS.iter().map(|kind| kind.name).collect();
        let known = known.join(", ");
        Error::invalid_params(format!("There is no output `{name}`; the kinds are {known}."))
    })
}

/// What `gsac synth --emit` would write for the text as it is in the editor.
pub fn output(document: &Document, kind: &Kind) -> Result<Vec<u8>> {
    let bytes = kind.write_source(&document.source().analysis, None);
    bytes.map_err(|errors| request_failed(document.why_not(&errors)))
}

/// The usual file extension of a kind, without its dot.
fn extension(kind: &Kind) -> &'static str {
    let ending = kind.extensions[0];
    ending.split_once('.').map_or(ending, |(_, extension)| extension)
}
