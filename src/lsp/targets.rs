//! Builds the smallest circuit for a device, as `gsac synth --target` does.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ProgressToken, Url};

use super::delivery::{OutputFile, Viewer, save_and_show};
use super::document::Document;
use super::progress;
use super::server::Server;
use super::tasks::request_failed;
use crate::device::{Observer, TargetDevice};
use crate::emit::{Kind, TargetRequest};

/// `options` has the `target`, and perhaps `blockRam` and `effort`.
pub async fn emit(
    server: &Server,
    uri: &Url,
    kind: &'static Kind,
    options: &Value,
    token: Option<ProgressToken>,
) -> Result<Value> {
    let target = target_for(kind, options["target"].as_str().unwrap_or_default())?;
    let (block_ram, effort) = (options["blockRam"] == true, options["effort"].as_u64());
    let request = TargetRequest { target, block_ram, effort };
    let job = move |document: &Document, report: &mut Observer<'_>| {
        request.write(kind, &document.source().analysis, report)
    };
    let (document, title) = (server.document(uri)?, format!("Building for {}", target.title()));
    let Some(outcome) = progress::search(server, &document, (title, token), job).await? else {
        return Ok(Value::Null);
    };
    let (bytes, summary) = outcome.map_err(|errors| request_failed(document.why_not(&errors)))?;
    let viewer = if kind.is_binary { Viewer::None } else { Viewer::Editor };
    let file = OutputFile { ending: kind.extensions[0], is_beside_source: true, viewer };
    let mut answer = save_and_show(server, uri, file, |_| Ok(bytes)).await?;
    server.inform(format!("For {}: {summary}.", target.title())).await;
    answer["summary"] = json!(summary);
    Ok(answer)
}

fn target_for(kind: &Kind, name: &str) -> Result<TargetDevice> {
    let has_kind = |target: &TargetDevice| kind.suits(*target);
    TargetDevice::named(name).filter(has_kind).ok_or_else(|| {
        let known: Vec<&str> =
            TargetDevice::all().filter(has_kind).map(TargetDevice::name).collect();
        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
        let message = format!("`{name}` is no target for `{}`, which has {known}.", kind.name);
        Error::invalid_params(message)
    })
}
