//! Proofs and stimulus files, which may take long. They run on a thread of their own, after the
//! other findings are out.

use std::sync::Arc;

use tower_lsp::lsp_types::{self as lsp, DiagnosticRelatedInformation, Url};

use super::checker::Checker;
use super::document::Document;
use super::findings::{convert, publish};
use super::server::Server;
use super::stimulus::StimulusRun;

/// The diagnostics of a stimulus file.
type InStimulus = (Url, Vec<lsp::Diagnostic>);

pub struct SlowChecks {
    server: Server,
    /// Started when it is first needed.
    checker: Option<Checker>,
    /// The stimulus file for which something has been published.
    marked: Option<Url>,
}

pub fn needs_proofs(document: &Document) -> bool {
    let source = document.source();
    let has_assertions = !source.analysis.graph.assertions.is_empty();
    has_assertions && !source.has_errors() && !document.config().is_excluded
}

impl SlowChecks {
    pub fn new(server: Server) -> Self {
        Self { server, checker: None, marked: None }
    }

    /// Runs the stimulus file and the proofs. After each, publishes its findings along with
    /// `shown`.
    pub async fn check(
        &mut self,
        document: &Arc<Document>,
        needs_proofs: bool,
        mut shown: Vec<lsp::Diagnostic>,
    ) {
        if document.tested_by().is_none() {
            self.show_in_stimulus(None).await;
        } else {
            let outcome =
                self.run(document, |it| stimulus_findings(it, &*it.stimulus_run()?)).await;
            let (in_source, in_stimulus) = outcome.unzip();
            shown.extend(in_source.flatten());
            self.show_in_stimulus(in_stimulus).await;
            self.publish(document, shown.clone()).await;
        }
        if needs_proofs && let Some(failures) = self.run(document, proof_findings).await {
            self.publish(document, [shown, failures].concat()).await;
        }
    }

    async fn run<T: Send + 'static>(
        &mut self,
        document: &Arc<Document>,
        job: fn(&Document) -> Option<T>,
    ) -> Option<T> {
        let (document, checker) =
            (document.clone(), self.checker.get_or_insert_with(Checker::start));
        checker.run(move || if document.is_superseded() { None } else { job(&document) }).await?
    }

    async fn publish(&self, document: &Document, shown: Vec<lsp::Diagnostic>) {
        publish(&self.server, document, shown).await;
        self.server.refresh_hints_and_lenses();
    }

    pub async fn show_in_stimulus(&mut self, found: Option<InStimulus>) {
        let cleared = self.marked.clone().map(|uri| (uri, Vec::new()));
        let marked = found.as_ref().map(|(uri, _)| uri.clone());
        if let Some((uri, shown)) = found.or(cleared) {
            self.marked = Some(uri.clone());
            self.server.client.publish_diagnostics(uri, shown, None).await;
        }
        self.marked = marked;
    }
}

fn proof_findings(document: &Document) -> Option<Vec<lsp::Diagnostic>> {
    document.source().decide(&|| document.is_superseded());
    let findings = document.about_assertions(&document.config());
    Some(findings.iter().map(|finding| convert(document, finding)).collect())
}

/// A mismatch is reported both at its vertex and at its row, each with a link to the other.
fn stimulus_findings(
    document: &Document,
    stimulus_run: &StimulusRun,
) -> Option<(Option<lsp::Diagnostic>, InStimulus)> {
    let uri = Url::from_file_path(&stimulus_run.file.path).ok()?;
    let sheet =
        Document::new(uri.clone(), 0, stimulus_run.text.clone(), document.capabilities.clone());
    let mut rows: Vec<_> =
        stimulus_run.test_run.in_stimulus.iter().map(|it| convert(&sheet, it)).collect();
    let mut at_vertex = stimulus_run.test_run.in_source.as_ref().map(|it| convert(document, it));
    if let Some((vertex, row)) = at_vertex.as_mut().zip(rows.last_mut())
        && vertex.code == row.code
    {
        let link = |from: &mut lsp::Diagnostic, uri: &Url, range, message: &str| {
            let location = lsp::Location::new(uri.clone(), range);
            let place = DiagnosticRelatedInformation { location, message: message.into() };
            if document.capabilities.related_information {
                from.related_information.get_or_insert_default().push(place);
            }
        };
        vertex.message +=
            &format!(" ({}, line {})", stimulus_run.file.name(), row.range.start.line + 1);
        link(vertex, &uri, row.range, "expected here");
        link(row, &document.uri, vertex.range, "this vertex runs");
    }
    Some((at_vertex, (uri, rows)))
}
