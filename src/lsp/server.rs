//! The state of a session: the open documents, the settings and the client's capabilities.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::capabilities::Capabilities;
use super::document::{Document, path_of};
use super::outputs::OutputFiles;
use super::settings::{EditorSettings, SECTION};
use super::tasks::{lock, on_worker, request_failed};
use crate::workspace::{Config, ConfigError, read_file};

/// A smaller text is analysed so quickly that even a request about an old version is answered.
const WORTH_DROPPING: usize = 64 << 10;

#[derive(Clone)]
pub struct Server {
    pub client: Client,
    pub outputs: Arc<Mutex<OutputFiles>>,
    pub searches: Arc<Mutex<Searches>>,
    state: Arc<Mutex<SessionState>>,
}

/// The searches under way that the user can cancel by their progress token.
#[derive(Default)]
pub struct Searches {
    pub started: u64,
    pub running: Vec<(ProgressToken, Arc<AtomicBool>)>,
}

#[derive(Default)]
struct SessionState {
    capabilities: Arc<Capabilities>,
    settings: EditorSettings,
    folders: BTreeSet<PathBuf>,
    documents: BTreeMap<Url, watch::Sender<Arc<Document>>>,
    /// The stimulus files that the client has opened. They are not analysed, but a rename edits
    /// them.
    stimuli: BTreeMap<Url, Arc<Document>>,
    /// For each open text, the error in its `gsac.toml` that the user was last told of.
    config_faults: BTreeMap<Url, ConfigError>,
}

impl Server {
    pub fn new(client: Client) -> Self {
        let (outputs, searches, state) = Default::default();
        Self { client, outputs, searches, state }
    }

    pub fn apply_initialize_params(&self, params: InitializeParams) {
        let mut state = lock(&self.state);
        // `workarounds` has moved the client's capabilities into this untyped field.
        let sent = params.capabilities.experimental.unwrap_or_default();
        state.capabilities = Arc::new(Capabilities::of(&sent));
        state.settings = EditorSettings::new(params.initialization_options.unwrap_or_default());
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        state.folders = folders.chain(params.root_uri).filter_map(|uri| path_of(&uri)).collect();
    }

    pub async fn inform(&self, message: String) {
        self.client.show_message(MessageType::INFO, message).await;
    }

    pub fn capabilities(&self) -> Arc<Capabilities> {
        lock(&self.state).capabilities.clone()
    }

    pub fn settings(&self) -> EditorSettings {
        lock(&self.state).settings.clone()
    }

    pub fn folders(&self) -> BTreeSet<PathBuf> {
        lock(&self.state).folders.clone()
    }

    pub fn change_folders(&self, change: WorkspaceFoldersChangeEvent) {
        let folders = &mut lock(&self.state).folders;
        for removed in change.removed.iter().filter_map(|folder| path_of(&folder.uri)) {
            folders.remove(&removed);
        }
        folders.extend(change.added.iter().filter_map(|folder| path_of(&folder.uri)));
    }

    /// The receiver yields this version of the text, and each later one. A stimulus file has none.
    pub fn open(&self, item: TextDocumentItem) -> Option<watch::Receiver<Arc<Document>>> {
        let TextDocumentItem { uri, version, text, language_id } = item;
        let document = Document::new(uri.clone(), version, text, self.capabilities());
        if language_id != "gsa" && uri.path().ends_with(".csv") {
            lock(&self.state).stimuli.insert(uri, Arc::new(document));
            return None;
        }
        let (sender, versions) = watch::channel(Arc::new(document));
        if let Some(replaced) = lock(&self.state).documents.insert(uri, sender) {
            replaced.borrow().supersede();
        }
        Some(versions)
    }

    pub fn change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let mut state = lock(&self.state);
        if let Some(stimulus) = state.stimuli.get_mut(&uri) {
            *stimulus = Arc::new(stimulus.changed(version, params.content_changes));
        } else if let Some(sender) = state.documents.get(&uri) {
            let next = sender.borrow().changed(version, params.content_changes);
            sender.send_replace(Arc::new(next)).supersede();
        }
    }

    pub async fn close(&self, uri: Url) {
        if lock(&self.state).stimuli.remove(&uri).is_some() {
            return;
        }
        if let Some(sender) = lock(&self.state).documents.remove(&uri) {
            sender.borrow().supersede();
        }
        self.report_config_fault(&uri, None).await;
        self.client.publish_diagnostics(uri, Vec::new(), None).await;
    }

    /// Checks every open text again, under `gsac.toml` as it is now.
    pub fn recheck(&self) {
        for sender in lock(&self.state).documents.values() {
            sender.send_modify(|_| {});
        }
    }

    /// Replaces a version by one with the same text, which is then analysed anew.
    pub fn reanalyse(&self, old: &Arc<Document>) {
        if let Some(sender) = lock(&self.state).documents.get(&old.uri)
            && Arc::ptr_eq(&sender.borrow(), old)
        {
            sender.send_replace(Arc::new(old.changed(old.version, Vec::new()))).supersede();
        }
    }

    pub fn documents(&self) -> Vec<Arc<Document>> {
        lock(&self.state).documents.values().map(|sender| sender.borrow().clone()).collect()
    }

    /// The stimulus file beside a source, as the client has it or else as it is on the disk.
    pub fn stimulus_of(&self, source: &Document) -> Option<Arc<Document>> {
        let path = source.stimulus()?.path;
        let is_it = |it: &&Arc<Document>| path_of(&it.uri).as_ref() == Some(&path);
        if let Some(open) = lock(&self.state).stimuli.values().find(is_it) {
            return Some(open.clone());
        }
        let (uri, text) = (Url::from_file_path(&path).ok()?, read_file(&path).ok()?.text);
        Some(Arc::new(Document::new(uri, 0, text, self.capabilities())))
    }

    pub fn document(&self, uri: &Url) -> Result<Arc<Document>> {
        let document = lock(&self.state).documents.get(uri).map(|sender| sender.borrow().clone());
        document.ok_or_else(|| request_failed(format!("{uri} is not open.")))
    }

    /// Answers from the present version of a text, on a worker thread.
    pub async fn answer<T: Send + 'static>(
        &self,
        uri: Url,
        job: impl FnOnce(&Document) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let document = self.document(&uri)?;
        on_worker(move || {
            let is_costly = !document.is_analysed() && document.text.len() > WORTH_DROPPING;
            if is_costly && document.is_superseded() {
                return Err(Error::new(ErrorCode::ContentModified));
            }
            job(&document)
        })
        .await
    }

    /// Like [`Self::answer`], for a feature that cannot fail. For a closed text the answer is null.
    pub async fn query<T: Send + 'static>(
        &self,
        uri: Url,
        job: impl FnOnce(&Document) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if self.document(&uri).is_err() {
            return Ok(None);
        }
        self.answer(uri, |document| Ok(job(document))).await
    }

    /// Says what is wrong with a `gsac.toml` once, not at every key or for every file.
    pub async fn report_config_fault(&self, uri: &Url, fault: Option<&ConfigError>) {
        let Some(fault) = fault else { return drop(lock(&self.state).config_faults.remove(uri)) };
        let is_new = {
            let faults = &mut lock(&self.state).config_faults;
            let is_new = !faults.values().any(|known| known == fault);
            faults.insert(uri.clone(), fault.clone());
            is_new
        };
        if is_new {
            let message = format!("{fault} (the default lint levels apply until this is mended)");
            self.client.show_message(MessageType::WARNING, message).await;
        }
    }

    pub async fn register_watchers(self) {
        let capabilities = self.capabilities();
        let register = async |method: &str, options| {
            let (id, method) = (method.into(), method.into());
            let registration = Registration { id, method, register_options: Some(options) };
            self.client.register_capability(vec![registration]).await.ok();
        };
        if capabilities.watch_files {
            let watcher = json!({ "globPattern": format!("**/{}", Config::FILE_NAME) });
            register("workspace/didChangeWatchedFiles", json!({ "watchers": [watcher] })).await;
        }
        if capabilities.register_configuration {
            register("workspace/didChangeConfiguration", json!({ "section": SECTION })).await;
        }
    }

    /// Takes the settings that a client sent, or asks for them if it sent none.
    pub fn configure(&self, sent: Value) {
        if self.update_settings(sent) || !self.capabilities().configuration {
            return;
        }
        let server = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
            let answers = server.client.configuration(vec![item]).await.unwrap_or_default();
            server.update_settings(json!({ SECTION: answers.first() }))
        });
    }

    fn update_settings(&self, settings: Value) -> bool {
        let before = self.settings();
        let is_taken = lock(&self.state).settings.update(settings);
        if self.settings() != before {
            self.refresh_hints_and_lenses();
        }
        is_taken
    }

    pub fn refresh_hints_and_lenses(&self) {
        let (capabilities, client) = (self.capabilities(), self.client.clone());
        if capabilities.refresh_hints {
            let client = client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if capabilities.refresh_lenses {
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }
}
