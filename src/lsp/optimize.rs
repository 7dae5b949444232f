//! Runs the search for a smaller unit, and applies its result.

use std::sync::Arc;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::delivery::show_text;
use super::document::Document;
use super::progress;
use super::server::Server;
use super::tasks::{detached, request_failed};
use crate::device::Observer;
use crate::optimize::{self, OptimizeError, OptimizeSettings, Optimized};

pub async fn run(
    server: &Server,
    document: Arc<Document>,
    settings: OptimizeSettings,
    token: Option<ProgressToken>,
) -> Result<Value> {
    let title = format!("Optimizing for {}", settings.target.name());
    let job = move |document: &Document, report: &mut Observer<'_>| {
        let settings = OptimizeSettings { ascii_names: document.cannot_save_greek(), ..settings };
        optimize::optimize(&document.source().analysis, &settings, report)
    };
    match progress::search(server, &document, (title, token), job).await? {
        Some(Ok(outcome)) => detached(apply_outcome(server.clone(), document, outcome)).await,
        Some(Err(OptimizeError::Rejected(errors))) => {
            Err(request_failed(document.why_not(&errors)))
        }
        Some(Err(OptimizeError::Cancelled)) | None => {
            Ok(json!({ "changed": false, "summary": "cancelled" }))
        }
    }
}

/// A client that takes no edits gets the new source as a file to copy from.
async fn apply_outcome(
    server: Server,
    document: Arc<Document>,
    outcome: Optimized,
) -> Result<Value> {
    let summary = outcome.summary();
    let is_better = !outcome.edits.is_empty();
    let is_applied = is_better && document.capabilities.apply_edit;
    if is_applied {
        let answer = server.client.apply_edit(document.workspace_edit(&outcome.edits)).await?;
        if !answer.applied {
            let why = answer.failure_reason.map(|why| format!(": {why}")).unwrap_or_default();
            return Err(request_failed(format!("The editor did not apply the result{why}.")));
        }
    } else if is_better {
        show_text(&server, document.stem(), ".gsa", outcome.text).await?;
    }
    // The notes name the command line's flags, which are choices in the editor's menu.
    let notes = outcome.notes.iter().map(|note| {
        note.replace("--fresh", "“Optimize afresh”").replace("--allow-stalls", "“allowing stalls”")
    });
    let message = [summary.clone()].into_iter().chain(notes).collect::<Vec<_>>();
    server.inform(format!("Optimize: {}.", message.join("; "))).await;
    Ok(json!({ "changed": is_applied, "summary": summary }))
}
