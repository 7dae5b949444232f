//! Publishes the findings of each open text as it changes.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::timeout;
use tower_lsp::lsp_types as lsp;

use super::checker::Checker;
use super::document::Document;
use super::findings::{convert, publish};
use super::server::Server;
use super::slow_checks::{self, SlowChecks};
use crate::diagnostic::{Code, Diagnostic, Span};

/// How often `gsac.toml` and the stimulus file are looked at, since a client watches only its own
/// folders, if any.
const POLL: Duration = Duration::from_secs(2);

type Versions = watch::Receiver<Arc<Document>>;

/// Analyses the newest version at once, skipping those that came and went meanwhile.
/// Ends when the text is closed.
pub async fn follow(server: Server, mut versions: Versions) {
    let (checker, mut previous) = (Checker::start(), None);
    let mut slow = SlowChecks::new(server.clone());
    loop {
        let newest = versions.borrow().clone();
        if newest.has_old_constants() {
            server.reanalyse(&newest);
            server.refresh_hints_and_lenses();
        }
        drop(newest);
        let document = versions.borrow_and_update().clone();
        let (checked, stimulus) = (document.clone(), document.tested_by());
        let outcome = checker.run(move || {
            let config = checked.config();
            let findings = checked.findings(&config);
            let shown = findings.iter().map(|finding| convert(&checked, finding)).collect();
            let replaced = (!config.is_excluded).then(|| checked.remember_if_valid());
            (config, shown, replaced, slow_checks::needs_proofs(&checked))
        });
        let failed = || (document.config(), vec![failure(&document)], None, false);
        let (config, shown, replaced, needs_proofs) = outcome.await.unwrap_or_else(failed);
        publish(&server, &document, shown.clone()).await;
        server.report_config_fault(&document.uri, config.fault.as_ref()).await;
        // Freeing an analysis takes a while, so it waits until the findings are out.
        let garbage = (previous.replace(document.clone()), replaced);
        tokio::task::yield_now().await;
        checker.discard(garbage);
        let is_current = || document.config() == config && document.tested_by() == stimulus;
        let checks = async {
            slow.check(&document, needs_proofs, shown).await;
            std::future::pending().await
        };
        let is_open = tokio::select! {
            biased;
            is_open = next_change(&mut versions, is_current) => is_open,
            never = checks => never,
        };
        if !is_open {
            slow.show_in_stimulus(None).await;
            return checker.discard((previous, versions));
        }
    }
}

/// Waits until the text or a file that it depends on differs; false if it is closed instead.
async fn next_change(versions: &mut Versions, is_current: impl Fn() -> bool) -> bool {
    loop {
        match timeout(POLL, versions.changed()).await {
            Ok(changed) => return changed.is_ok() && versions.has_changed().is_ok(),
            Err(_) if !is_current() => return true,
            Err(_) => {}
        }
    }
}

fn failure(document: &Document) -> lsp::Diagnostic {
    let message = "gsac failed while checking this text; the server's log says where";
    convert(document, &Diagnostic::new(Code::InternalError, Span::default(), message))
}
