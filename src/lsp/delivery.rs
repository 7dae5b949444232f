//! Saves a generated file and shows it to the user.

use std::path::Path;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{ShowDocumentParams, Url};

use super::document::{Document, path_of};
use super::server::Server;
use super::tasks::{lock, on_worker, request_failed};

/// How a file that was written reaches the user.
#[derive(Clone, Copy, PartialEq)]
pub enum Viewer {
    Editor,
    /// Whatever renders a page or a picture.
    Browser,
    /// A message gives the path.
    None,
}

#[derive(Clone, Copy)]
pub struct OutputFile {
    /// What follows the source's stem in its name.
    pub ending: &'static str,
    /// Otherwise, or if the source is an unsaved buffer, it goes to the scratch folder.
    pub is_beside_source: bool,
    pub viewer: Viewer,
}

pub async fn save_and_show(
    server: &Server,
    uri: &Url,
    OutputFile { ending, is_beside_source, viewer }: OutputFile,
    content: impl FnOnce(&Document) -> Result<Vec<u8>> + Send + 'static,
) -> Result<Value> {
    let (document, shared) = (server.document(uri)?, server.clone());
    let saved = on_worker(move || {
        let bytes = content(&document)?;
        let source = path_of(&document.uri).filter(|_| is_beside_source);
        let sources: Vec<_> = shared.documents().iter().filter_map(|it| path_of(&it.uri)).collect();
        let (folder, stem) = (source.as_deref().and_then(Path::parent), document.stem());
        lock(&shared.outputs).save(folder, &stem, ending, &bytes, &sources).map_err(request_failed)
    });
    let saved = saved.await?;
    let remark =
        saved.avoided.map(|name| format!(" {name} was left alone: gsac did not generate it."));
    Ok(json!({ "uri": show_file(server, &saved.path, viewer, remark) }))
}

/// Opens `text` in the editor, as a file in the scratch folder.
pub async fn show_text(
    server: &Server,
    stem: String,
    ending: &'static str,
    text: String,
) -> Result<Option<Url>> {
    let shared = server.clone();
    let save = move || lock(&shared.outputs).save(None, &stem, ending, text.as_bytes(), &[]);
    let saved = on_worker(move || save().map_err(request_failed)).await?;
    Ok(show_file(server, &saved.path, Viewer::Editor, None))
}

/// Asks the client to open a file. If it does not, or there is a remark, a message gives the path.
fn show_file(server: &Server, path: &Path, viewer: Viewer, remark: Option<String>) -> Option<Url> {
    let uri = Url::from_file_path(path).ok();
    let can_open = viewer != Viewer::None && server.capabilities().show_document;
    let (server, to_open, path) = (server.clone(), uri.clone(), path.to_owned());
    tokio::spawn(async move {
        let mut is_shown = false;
        if can_open && let Some(uri) = to_open {
            let external = (viewer == Viewer::Browser).then_some(true);
            let open =
                ShowDocumentParams { uri, external, take_focus: Some(true), selection: None };
            is_shown = server.client.show_document(open).await == Ok(true);
        }
        if !is_shown || remark.is_some() {
            server.inform(format!("Wrote {}.{}", path.display(), remark.unwrap_or_default())).await;
        }
    });
    uri
}
