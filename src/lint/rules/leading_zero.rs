//! `leading-zero`: a decimal number such as `0011`, which was probably meant as binary.

use crate::diagnostic::{Code, Edit, Fix, quoted};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::syntax::{Pattern, TokenKind as Kind};

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let values = context.analysis.tree.tokens.windows(2).filter(|pair| {
        pair[1].kind == Kind::Number
            && matches!(pair[0].kind, Kind::Assign | Kind::Transfer | Kind::Equal | Kind::NotEqual)
    });
    for span in values.map(|pair| pair[1].span) {
        let written = span.of(context.text);
        let Some(rest) = written.strip_prefix('0') else { continue };
        if !rest.trim_start_matches('_').starts_with(|next: char| next.is_ascii_digit()) {
            continue;
        }
        let Ok(Pattern { value, .. }) = Pattern::parse(written) else { continue };
        findings.report(Code::LeadingZero, span, |start| {
            // The same digits are never more in binary, so they fit where the decimal does.
            let binary = Some(format!("0b{written}")).filter(|it| Pattern::parse(it).is_ok());
            let help = match &binary {
                Some(binary) => format!("write {} for binary, or `{value}`", quoted(binary)),
                None => format!("write `{value}`; there are no octal numbers"),
            };
            let write = |number: String| {
                let title = format!("Write {}", quoted(&number));
                Fix::suggested(title, vec![Edit::replace(span, number)])
            };
            start(format!("{} is read as decimal {value}", quoted(written)))
                .label("a leading zero does not change the base")
                .help(help)
                .fixes(binary.map(write))
                .fix(write(value.to_string()))
        });
    }
}
