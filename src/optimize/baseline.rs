//! The baseline that `gsac optimize` must beat: the source's own unit, in the structure that was
//! asked for.

use super::outcome::OptimizeError;
use super::search::{Device, Figures};
use super::timing::{self, StaleTests};
use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Code, Diagnostic, Edit, Span};
use crate::edit::{self, record};
use crate::prove;
use crate::synth::{Addressing, Choice, ControlUnit};

pub struct Baseline<'a> {
    /// The source, with faulty lines mended if the search is fresh.
    pub analysis: &'a Analysis,
    pub choice: Choice,
    /// `choice` names a structure, and the source another.
    pub is_overridden: bool,
    pub unit: ControlUnit,
    pub figures: Figures,
    pub timing: StaleTests,
}

impl<'a> Baseline<'a> {
    pub fn new(
        analysis: &'a Analysis,
        choice: Option<Choice>,
        target: Device,
    ) -> Result<Self, OptimizeError> {
        if !analysis.errors.is_empty() {
            return Err(OptimizeError::Rejected(edit::errors(analysis, analysis.choice)));
        }
        let mut design = Design::new(analysis, None).map_err(OptimizeError::Rejected)?;
        let timing = StaleTests::of(&design);
        let choice = choice.unwrap_or(analysis.choice);
        let is_overridden = choice != analysis.choice && choice != Choice::Auto;
        if is_overridden {
            design = Design::new(analysis, Some(choice)).map_err(OptimizeError::Rejected)?;
        }
        if let Some(vertex) = timing.first_changed(&design.unit) {
            return Err(OptimizeError::Rejected(vec![timing::refusal(analysis, vertex, choice)]));
        }
        let overridden = || record::after(analysis, &[record::structure(analysis, choice)]);
        if is_overridden
            && !analysis.graph.assertions.is_empty()
            && !prove::keeps_assertions(analysis, &overridden())
        {
            let message = format!(
                "`{}` stalls elsewhere, so an assertion would no longer be proven",
                choice.name()
            );
            let error =
                Diagnostic::new(Code::AssertionFailed, analysis.graph.assertions[0].span, message);
            let help = format!("`gsac check` shows which, under `structure {}`", choice.name());
            return Err(OptimizeError::Rejected(vec![
                error.label("the assertions begin here").help(help),
            ]));
        }
        let figures = measure(&design.unit, target)?;
        Ok(Self { analysis, choice, is_overridden, unit: design.unit, figures, timing })
    }
}

/// The edits that mend faulty `chain` and `class` lines, or else remove them, and their result.
pub fn mend(analysis: &Analysis) -> Option<(Vec<Edit>, Analysis)> {
    record::without_faulty_lines(analysis)?;
    let repair = edit::repair(analysis, analysis.choice).map(|repair| repair.fix.edits);
    let ways = repair.into_iter().chain([record::remove_lines(analysis)]);
    ways.map(|edits| (edits.clone(), record::after(analysis, &edits)))
        .find(|(_, it)| it.errors.is_empty())
}

fn measure(unit: &ControlUnit, target: Device) -> Result<Figures, Box<Diagnostic>> {
    Ok(Figures::new(unit, &Addressing::new(unit)?, target))
}

/// The figures that `synth` gets from the edited text; `None` if its declarations pass a limit.
pub fn measure_edited(
    edited: &Analysis,
    target: Device,
) -> Result<Option<Figures>, Box<Diagnostic>> {
    match Design::new(edited, None) {
        Ok(design) => Ok(measure(&design.unit, target).ok()),
        // The error's own place is in a text that the user never sees.
        Err(errors) => errors.iter().find(|error| error.code != Code::LimitExceeded).map_or(
            Ok(None),
            |error| {
                let message = format!("the optimized source is faulty: {}", error.message);
                Err(Diagnostic::new(Code::InternalError, Span::default(), message).into())
            },
        ),
    }
}
