//! The code lens above the algorithm, which gives its structure and figures.

use super::SourceFile;
use crate::diagnostic::{Span, counted};

use crate::syntax::tree::{Statement, StatementKind};
use crate::synth::{Addressing, Choice, ControlUnit, Parameters};

/// A longer table takes too long to minimise at every key.
const MOST_ROWS_MINIMISED: u64 = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    pub span: Span,
    pub title: String,
}

/// The lens stays while the text has errors, or the lines below would jump at each mistake.
pub fn lens(source: &SourceFile) -> Option<Lens> {
    let statements = &source.analysis.tree.statements;
    let is_structure = |it: &&Statement| matches!(it.kind, StatementKind::Structure(_));
    let span = statements.iter().find(is_structure).or(statements.first())?.span;
    let span = source.token_at(span.start)?.span;
    let title = match source.valid_unit() {
        Some(unit) => {
            let size = size(unit).unwrap_or_default();
            figures(source.analysis.choice, unit).replacen(" · ", &format!("{size} · "), 1)
        }
        None => "no control unit until the errors are mended".into(),
    };
    Some(Lens { span, title })
}

/// Where the lenses that run the algorithm stand: at the first vertex outside all bodies.
pub fn run_lens_span(source: &SourceFile) -> Option<Span> {
    source.analysis.tree.vertices_in(None).next().map(|(_, vertex)| vertex.label)
}

/// `auto: counter · 6 chains · 18 words · 5-bit address · 15 rows · area 1305`
pub(super) fn figures(choice: Choice, unit: &ControlUnit) -> String {
    let Parameters { g, r, h, .. } = unit.parameters;
    format!(
        "{}{} · {} · {} · {r}-bit address · {} · area {}",
        if choice == Choice::Auto { "auto: " } else { "" },
        unit.layout.structure.name(),
        counted(g, "chain"),
        counted(unit.cells.len(), "word"),
        counted(h as usize, "row"),
        unit.layout.area.total(),
    )
}

/// The size that `optimize` reduces, in the words in which it reports it. It comes early in the
/// lens, because a narrow editor cuts off its end.
fn size(unit: &ControlUnit) -> Option<String> {
    if unit.parameters.h > MOST_ROWS_MINIMISED {
        return None;
    }
    let logic = Addressing::new(unit).ok()?;
    Some(format!(" · {}", counted(logic.pal_terms(), "PAL term")))
}
