//! Runs a long search with progress and a cancel button.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::{oneshot, watch};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, *};

use super::document::Document;
use super::server::Server;
use super::tasks::{STACK_BYTES, detached, lock, request_failed};
use crate::device::Observer;

/// Cancelling a request drops its future, and this with it.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub async fn cancel(server: &Server, params: WorkDoneProgressCancelParams) {
    for (token, is_cancelled) in &lock(&server.searches).running {
        if *token == params.token {
            is_cancelled.store(true, Ordering::Relaxed);
        }
    }
}

/// `None` if it was cancelled. `token` is the one that came with the request, if any.
pub async fn search<T: Send + 'static>(
    server: &Server,
    document: &Arc<Document>,
    (title, token): (String, Option<ProgressToken>),
    job: impl FnOnce(&Document, &mut Observer<'_>) -> T + Send + 'static,
) -> Result<Option<T>> {
    let guard = CancelOnDrop(Arc::default());
    let (server, document) = (server.clone(), document.clone());
    let search = ProgressTask { server, document, is_cancelled: guard.0.clone() };
    detached(async move {
        let token = search.begin(token, title).await;
        let outcome = search.run(token.as_ref(), job).await;
        search.report(token.as_ref(), WorkDoneProgress::End(Default::default())).await;
        lock(&search.server.searches).running.retain(|(it, _)| Some(it) != token.as_ref());
        if search.document.is_superseded() {
            return Err(request_failed(
                "The text changed during the search, so its result was dropped.",
            ));
        }
        Ok(Some(outcome?).filter(|_| !search.is_cancelled.load(Ordering::Relaxed)))
    })
    .await
}

struct ProgressTask {
    server: Server,
    document: Arc<Document>,
    is_cancelled: Arc<AtomicBool>,
}

impl ProgressTask {
    async fn begin(&self, given: Option<ProgressToken>, title: String) -> Option<ProgressToken> {
        let token = match given {
            Some(token) => token,
            None => self.create_token().await?,
        };
        lock(&self.server.searches).running.push((token.clone(), self.is_cancelled.clone()));
        let (cancellable, percentage) = (Some(true), Some(0));
        let begin = WorkDoneProgressBegin { title, cancellable, message: None, percentage };
        self.report(Some(&token), WorkDoneProgress::Begin(begin)).await;
        Some(token)
    }

    async fn create_token(&self) -> Option<ProgressToken> {
        let token = {
            let mut searches = lock(&self.server.searches);
            searches.started += 1;
            ProgressToken::String(format!("gsac/search/{}", searches.started))
        };
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        let created = self.server.client.send_request::<request::WorkDoneProgressCreate>(params);
        if self.document.capabilities.progress && created.await.is_ok() {
            Some(token)
        } else {
            None
        }
    }

    async fn report(&self, token: Option<&ProgressToken>, progress: WorkDoneProgress) {
        if let Some(token) = token.cloned() {
            let params = ProgressParams { token, value: ProgressParamsValue::WorkDone(progress) };
            self.server.client.send_notification::<lsp::notification::Progress>(params).await;
        }
    }

    /// Uses a thread of its own, so that no number of searches can starve the other requests.
    async fn run<T: Send + 'static>(
        &self,
        token: Option<&ProgressToken>,
        job: impl FnOnce(&Document, &mut Observer<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        let (document, is_cancelled) = (self.document.clone(), self.is_cancelled.clone());
        let ((percent, mut percents), (finish, outcome)) = (watch::channel(0), oneshot::channel());
        let job = move || {
            let mut progress = |done: u64, total: u64| {
                let now = (done.saturating_mul(100) / total.max(1)).min(100) as u32;
                if now > *percent.borrow() {
                    percent.send_replace(now);
                }
                if is_cancelled.load(Ordering::Relaxed) || document.is_superseded() {
                    return ControlFlow::Break(());
                }
                ControlFlow::Continue(())
            };
            finish.send(job(&document, &mut progress)).ok();
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(job);
        thread.map_err(|_| Error::internal_error())?;
        while percents.changed().await.is_ok() {
            let percentage = Some(*percents.borrow_and_update());
            let report = WorkDoneProgressReport { percentage, ..Default::default() };
            self.report(token, WorkDoneProgress::Report(report)).await;
        }
        outcome.await.map_err(|_panic| Error::internal_error())
    }
}
