//! `needless-allow`: an `allow` comment that silences nothing.

use crate::diagnostic::{Code, Edit, Fix, Severity, Span};
use crate::lint::allow::Entry;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::syntax::lines;

/// The rules cannot tell whether an `allow` of one of these silences anything.
const NOT_FOUND_BY_RULES: [Code; 9] = [
    // These depend on what only some callers see.
    Code::LegacyEncoding,
    Code::PortClash,
    // This one would judge itself.
    Code::NeedlessAllow,
    // The proofs find these. They run apart from the rules, since they may be slow.
    Code::AssertionUnproven,
    Code::VacuousAssertion,
    Code::UnreachedCover,
    Code::FailsAfterStart,
    Code::ExclusivePorts,
    Code::DeadEndAssumption,
];

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for code in NOT_FOUND_BY_RULES {
        findings.allows.mark_used(code);
    }
    if context.choice != context.analysis.choice {
        return;
    }
    for entry in findings.allows.entries.clone() {
        let Some(code) = entry.code.filter(|code| code.severity() < Severity::Error) else {
            continue;
        };
        if !entry.used {
            findings.report(Code::NeedlessAllow, entry.name, |start| {
                start(format!("there is no `{}` here to allow", code.name()))
                    .label("silences nothing")
                    .help("remove it; an `allow` covers its own line or, standing alone, the next statement")
                    .fix(removal(context, entry))
            });
        }
    }
}

/// Safe unless the comment's own words go with it.
pub fn removal(context: &Context<'_>, entry: Entry) -> Fix {
    let whole = || {
        let before = &context.text[..entry.comment.start as usize];
        let code_end = before.trim_end_matches([' ', '\t']).len();
        let line = lines::with_its_line(context.text, entry.comment);
        Span { start: line.start.min(code_end as u32), end: line.end }
    };
    let edits = vec![Edit::delete(entry.in_list.unwrap_or_else(whole))];
    let safe = entry.in_list.is_some() || !entry.has_reason;
    Fix { safe, ..Fix::suggested("Remove the `allow`", edits) }
}
