//! Converts gsac's diagnostics to those of the protocol, and publishes them.

use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, DiagnosticTag, NumberOrString};

use super::document::Document;
use super::server::Server;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ide::message::helps;

pub async fn publish(server: &Server, document: &Document, shown: Vec<lsp::Diagnostic>) {
    if !document.is_superseded() {
        let (uri, version) = (document.uri.clone(), Some(document.version));
        server.client.publish_diagnostics(uri, shown, version).await;
    }
}

pub fn convert(document: &Document, finding: &Diagnostic) -> lsp::Diagnostic {
    let capabilities = &document.capabilities;
    let mut message = finding.message.clone();
    let mut related = Vec::new();
    for place in &finding.related {
        let location = document.location(place.span);
        if capabilities.related_information {
            let message = place.message.clone();
            related.push(lsp::DiagnosticRelatedInformation { location, message });
        } else {
            message += &format!("\nline {}: {}", location.range.start.line + 1, place.message);
        }
    }
    message.extend(helps(finding).map(|help| format!("\nhelp: {help}")));
    let is_needless = matches!(
        finding.code,
        Code::UnreachableVertex | Code::UnusedSignal | Code::DeadArm | Code::NeedlessAllow
    );
    lsp::Diagnostic {
        range: document.range(finding.span),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(finding.code.name().into())),
        source: Some("gsac".into()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        tags: (is_needless && capabilities.diagnostic_tags)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
