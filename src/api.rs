//! What other programs may call. It is kept for good, so it stays small.

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::emit::Kind;
use crate::synth::{Choice, Structure};
use crate::{lint, syntax};

/// The errors and warnings of a source at their default levels, in source order.
///
/// ```
/// let found = gsac::check("microops go\nfirst: og -> end\n");
/// assert_eq!(found[0].code.name(), "undefined-name");
/// assert_eq!(found[0].span.range(), 19..21);
/// ```
pub fn check(source: &str) -> Vec<Diagnostic> {
    let analysis = Analysis::for_batch(source, "", Default::default());
    lint::check_and_prove(&analysis, analysis.choice, &lint::Levels::new(), None).0
}

/// The source in the standard style, or its syntax errors.
///
/// ```
/// assert_eq!(gsac::format("first:NOP→end").unwrap(), "first: nop -> end\n");
/// ```
pub fn format(source: &str) -> Result<String, Vec<Diagnostic>> {
    syntax::format::format(source)
}

/// One output of the proven control unit, as `gsac synth --emit KIND` writes it.
///
/// `default_name` names the algorithm if the source does not, and `structure` overrides the
/// source's own choice.
///
/// ```
/// let source = "microops a, b\nfirst: a\nlast: b -> end\n";
/// let image = gsac::synthesize(source, "demo", Some(gsac::Structure::Counter), "bin").unwrap();
/// assert_eq!(image, [0b0101, 0b1010]); // yE, y0, b, a
/// ```
pub fn synthesize(
    source: &str,
    default_name: &str,
    structure: Option<Structure>,
    kind: &str,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let kind = Kind::named(kind).ok_or_else(|| {
        let message = format!("there is no output kind `{kind}`");
        vec![Diagnostic::new(Code::UndefinedName, Span::default(), message)]
    })?;
    let analysis = Analysis::for_batch(source, default_name, Default::default());
    kind.write_source(&analysis, structure.map(Choice::Fixed))
}
