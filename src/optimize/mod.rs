//! `gsac optimize`: from a source to the same source with the declarations of a smaller unit.

mod allowances;
mod baseline;
mod outcome;
mod search;
mod selection;
mod timing;

use crate::analysis::Analysis;
use crate::device::Observer;
use crate::diagnostic::{Code, Edit, apply_edits};
use crate::edit::record;
use crate::lower::Declarations;
use crate::prove;
use crate::synth::{Choice, ControlUnit, Partition, Structure};
use baseline::{Baseline, measure_edited};
pub use outcome::{OptimizeError, Optimized};
pub use search::Device;
use search::{Figures, SearchRequest, SearchSpace, StepCounter};

/// The default effort grows with the number of chains, up to a few seconds of work.
const STEPS_PER_PAIR: u64 = 4_000;
const STEPS_PER_CHAIN: u64 = 50_000;
const MOST_DEFAULT_STEPS: u64 = 2_000_000;

#[derive(Clone, Debug, Default)]
pub struct OptimizeSettings {
    pub target: Device,
    pub allow_stalls: bool,
    /// Overrides the source's `structure` line.
    pub structure: Option<Choice>,
    /// Whether to replace the `chain` and `class` lines instead of respecting them.
    pub fresh: bool,
    pub seed: u64,
    /// In steps; by default it follows the size of the graph.
    pub effort: Option<u64>,
    /// Names new chains `a1`, not `α1`, for a file whose encoding has no Greek.
    pub ascii_names: bool,
}

/// Where a unit may stall, compared with the baseline.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stalls {
    Anywhere,
    NowhereNew,
    Alike,
}

/// What one search found.
struct SearchResult {
    /// The structure of a better unit, the edits of its other lines, and its figures.
    best: Option<(Choice, Vec<Edit>, Figures)>,
    /// A smaller unit was passed over, since an assertion would not hold in it.
    broke_an_assertion: bool,
    may_relink: bool,
    has_arcs_to_cut: bool,
}

/// The result is proven like any synthesis, and is never larger than the unit of the source.
///
/// `progress` is called about a hundred times a second, and cancels the search with `Break`.
pub fn optimize(
    analysis: &Analysis,
    settings: &OptimizeSettings,
    progress: &mut Observer<'_>,
) -> Result<Optimized, OptimizeError> {
    let mended = if settings.fresh { baseline::mend(analysis) } else { None };
    let (mending, sound) = mended.as_ref().map_or((&[][..], analysis), |(edits, it)| (edits, it));
    let baseline = Baseline::new(sound, settings.structure, settings.target)?;
    let Baseline { choice, figures: before, .. } = baseline;
    let stalls = if settings.allow_stalls { Stalls::Anywhere } else { Stalls::NowhereNew };
    let mut found = find(analysis, &baseline, settings, stalls, progress)?;
    let broke_an_assertion = found.broke_an_assertion;
    if broke_an_assertion && found.best.is_none() {
        found = find(analysis, &baseline, settings, Stalls::Alike, progress)?;
    }

    if found.best.is_none() && baseline.is_overridden {
        found.best = Some((choice, mending.to_vec(), before));
    }
    let was_searched = choice == Choice::Auto || analysis.choice == Choice::Auto;
    let (edits, after) = match found.best {
        Some((best, lines, after)) => (with_structure(analysis, best, was_searched, lines), after),
        None => (mending.to_vec(), before),
    };

    let mut notes = Vec::new();
    let could_stall = settings.allow_stalls || baseline.timing.relies_on_a_stall();
    if let Some(vertex) =
        baseline.timing.first_vertex().filter(|_| could_stall && choice == Choice::Auto)
    {
        notes.push(format!(
            "`{}` affects a condition that it tests next (stale-condition), so adding or \
             removing a stall there would change the behaviour and was refused",
            analysis.graph[vertex].name
        ));
    }
    if broke_an_assertion {
        notes.push(
            "a smaller unit with other stalls was refused, since an assertion needs these".into(),
        );
    }
    if !settings.allow_stalls
        && !found.may_relink
        && found.has_arcs_to_cut
        && after.excess_width > 0
    {
        notes.push("splitting a chain would add a stall, which needs --allow-stalls".into());
    }
    if edits.is_empty() && !settings.fresh && !analysis.declarations.chains.is_empty() {
        notes.push("declared chains and codes are kept; --fresh searches without them".into());
    }
    let text = apply_edits(&analysis.text, &edits);
    Ok(Optimized { edits, text, notes, target: settings.target, before, after })
}

/// The edits are of `analysis`, whose lines may be faulty where the baseline's are mended.
fn find(
    analysis: &Analysis,
    baseline: &Baseline,
    settings: &OptimizeSettings,
    stalls: Stalls,
    progress: &mut Observer<'_>,
) -> Result<SearchResult, OptimizeError> {
    let (graph, &Baseline { choice, figures: given, .. }) = (&analysis.graph, baseline);
    let none = Declarations::default();
    let declarations = if settings.fresh { &none } else { &analysis.declarations };
    // Stalls that the behaviour relies on are the source's own, so its structure stays in the race.
    let relied_on = baseline.timing.relies_on_a_stall() || stalls == Stalls::Alike;
    let mut structures =
        structures(choice, stalls == Stalls::Anywhere, relied_on.then_some(given.structure));
    structures.retain(|structure| choice != Choice::Auto || structure.suits(graph));
    // Under a structure with extra cycles, every new chain is one more of them.
    let may_relink = stalls == Stalls::Anywhere || !structures.iter().any(|s| s.has_extra_cycle());
    let partition = if !settings.fresh {
        analysis.partition.clone()
    } else if may_relink {
        Partition::computed(graph)
    } else {
        undeclared(&baseline.analysis.partition)
    };
    let space = SearchSpace::new(graph, declarations, &partition);
    let may_stall_so = |unit: &ControlUnit| {
        let mut pairs =
            graph.operators().map(|(id, _)| [&baseline.unit, unit].map(|it| it.stalls_after(id)));
        match stalls {
            Stalls::Anywhere => true,
            Stalls::NowhereNew => pairs.all(|[before, after]| before || !after),
            Stalls::Alike => pairs.all(|[before, after]| before == after),
        }
    };
    let request = SearchRequest {
        space: &space,
        partition: &partition,
        structures: &structures,
        device: settings.target,
        seed: settings.seed,
        given,
        may_relink,
        narrowest_first: choice != Choice::Auto,
        accepts: &|unit| baseline.timing.first_changed(unit).is_none() && may_stall_so(unit),
    };
    let chains = partition.chains.len() as u64;
    let default_effort =
        (chains * (chains * STEPS_PER_PAIR).min(STEPS_PER_CHAIN)).min(MOST_DEFAULT_STEPS);
    let counter = StepCounter::new(settings.effort.unwrap_or(default_effort), &mut *progress);
    let candidates = search::search(&request, counter)?;

    let has_arcs_to_cut = !space.arcs.is_empty();
    let mut found =
        SearchResult { best: None, broke_an_assertion: false, may_relink, has_arcs_to_cut };
    for mut candidate in candidates {
        space.name(&mut candidate.partition, if settings.ascii_names { 'a' } else { 'α' });
        let selection = selection::needed_lines(graph, declarations, &candidate);
        let lines = record::chains_and_classes(
            analysis,
            &candidate.partition,
            &candidate.layout,
            &selection,
        );
        let chosen = Choice::Fixed(candidate.layout.structure);
        let edited =
            record::after(analysis, &[&lines[..], &[record::structure(analysis, chosen)]].concat());
        let to_beat = request.rank(found.best.as_ref().map_or(&given, |(.., figures)| figures));
        let Some(figures) =
            measure_edited(&edited, settings.target)?.filter(|it| request.rank(it) < to_beat)
        else {
            continue;
        };
        if prove::keeps_assertions(baseline.analysis, &edited) {
            found.best = Some((chosen, lines, figures));
        } else {
            found.broke_an_assertion = true;
        }
    }
    Ok(found)
}

/// The same chains and classes, whose codes are now only a start.
fn undeclared(partition: &Partition) -> Partition {
    let mut free = partition.clone();
    free.chains.iter_mut().for_each(|chain| chain.declaration = None);
    free.classes.iter_mut().for_each(|class| class.declaration = None);
    free
}

/// Adds the edits of the `structure` line to those of the other lines.
fn with_structure(
    analysis: &Analysis,
    chosen: Choice,
    was_searched: bool,
    lines: Vec<Edit>,
) -> Vec<Edit> {
    let allowing = |codes: &[Code]| {
        [record::weighed_structure(analysis, chosen, codes), lines.clone()].concat()
    };
    let mut edits = allowing(&[]);
    let mut needed = allowances::needed(&record::after(analysis, &edits));
    if !was_searched && record::allowance(analysis).is_none() {
        // What the user's own structure drew already is still theirs to see.
        let known = allowances::needed(analysis);
        needed.retain(|code| !known.contains(code));
    }
    if !needed.is_empty() {
        edits = allowing(&needed);
    }
    edits.retain(|edit| edit.span.of(&analysis.text) != edit.text);
    record::without_blank_end(&analysis.text, edits)
}

fn structures(choice: Choice, allow_stalls: bool, relied_on: Option<Structure>) -> Vec<Structure> {
    let Choice::Fixed(structure) = choice else {
        // With its codes searched, `code-sharing` is `optimal-encoding` with a longer table.
        let all = Structure::ALL.iter().rev().copied().filter(|&s| s != Structure::CodeSharing);
        return all
            .filter(|&s| allow_stalls || !s.has_extra_cycle() || Some(s) == relied_on)
            .collect();
    };
    vec![structure]
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;

    fn search(progress: &mut Observer<'_>) -> Result<Optimized, OptimizeError> {
        let analysis = Analysis::new(include_str!("../../examples/modified_chains.gsa"), "example");
        optimize(
            &analysis,
            &OptimizeSettings { effort: Some(50_000), ..OptimizeSettings::default() },
            progress,
        )
    }

    #[test]
    fn progress_rises_to_the_effort() {
        let mut reports = Vec::new();
        let outcome = search(&mut |done, total| {
            reports.push((done, total));
            ControlFlow::Continue(())
        });
        assert!(!outcome.unwrap().edits.is_empty());
        assert!(reports.len() >= 5 && reports.is_sorted_by_key(|&(done, _)| done));
        assert_eq!(reports.last(), Some(&(50_000, 50_000)));
    }

    #[test]
    fn a_cancelled_search_stops_at_once() {
        let mut late_reports = 0;
        let outcome = search(&mut |done, _| {
            late_reports += usize::from(done > 0);
            if late_reports > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(matches!(outcome, Err(OptimizeError::Cancelled)));
        assert_eq!(late_reports, 1);
    }
}
