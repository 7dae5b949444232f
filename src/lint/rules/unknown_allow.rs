//! `unknown-allow`: an `allow` comment that cannot be read, or names no warning.

use crate::diagnostic::{Code, Edit, Fix, Severity, quoted, spelling};
use crate::lint::context::Context;
use crate::lint::findings::Findings;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for comment in findings.allows.malformed.clone() {
        findings.report(Code::UnknownAllow, comment, |start| {
            start("gsac cannot read this comment, so it silences nothing".into())
                .label("expected `allow(…)`")
                .help("write `// gsac: allow(code)`, with commas between several codes")
        });
    }
    for entry in findings.allows.entries.clone() {
        let name = entry.name.of(context.text);
        match entry.code {
            None => findings.report(Code::UnknownAllow, entry.name, |start| {
                let warning = start(format!("there is no warning {}", quoted(name)))
                    .label("silences nothing");
                let known = Code::ALL.iter().filter(|code| code.severity() < Severity::Error);
                let Some(meant) = spelling::closest(name, known.map(|code| code.name())) else {
                    return warning.help("`gsac explain` lists the codes");
                };
                let edits = vec![Edit::replace(entry.name, meant)];
                let warning = warning.help(format!("did you mean `{meant}`?"));
                warning.fix(Fix::suggested(format!("Write `{meant}`"), edits))
            }),
            Some(code) if code.severity() == Severity::Error => {
                findings.report(Code::UnknownAllow, entry.name, |start| {
                    start(format!("`{name}` is an error, and errors cannot be allowed"))
                        .label("silences nothing")
                        .help("take it out of the comment")
                        .fix(super::needless_allow::removal(context, entry))
                });
            }
            Some(_) => {}
        }
    }
}
