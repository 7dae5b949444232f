//! The entry to synthesis: from a partitioned graph to the layout or the unit of any structure.

use std::sync::{Arc, OnceLock};

use super::exits::ExitSizes;
use super::layout::Layout;
use super::partition::Partition;
use super::periphery::Periphery;
use super::stall_conflict::StallConflict;
use super::structure::{Choice, Structure};
use super::unit::ControlUnit;
use super::word::WordFormat;
use super::{build, verify, written_exits};
use crate::diagnostic::limits::Limit;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::Graph;
use crate::logic::Exhausted;

/// Builds any structure over one partition. Its only errors are `limit-exceeded`,
/// `unsupported-form` and, from [`Self::verified`], `internal-error`.
pub struct Synthesizer<'a> {
    graph: &'a Graph,
    partition: &'a Partition,
    exits: ExitSizes,
    /// Found when first needed, since that takes exponential time.
    written_exits: OnceLock<Option<ExitSizes>>,
    word: WordFormat,
    periphery: Arc<Periphery>,
}

impl<'a> Synthesizer<'a> {
    pub fn new(graph: &'a Graph, partition: &'a Partition) -> Result<Self, Box<Diagnostic>> {
        let periphery = Arc::new(Periphery::new(graph));
        // Unlike all else in the memory, these 1s are not bounded by the size of the source.
        let defaults = periphery.high_by_default().count() as u64;
        if defaults * partition.operator_count() as u64 > limits::TABLE_LITERALS.max as u64 {
            let subject = "the number of bits that are 1 by default in all words";
            return Err(limits::TABLE_LITERALS.exceeded(subject, graph.start_span()).into());
        }
        let exits = ExitSizes::new(graph, partition)?;
        let word = WordFormat::new(graph);
        Ok(Self { graph, partition, exits, written_exits: OnceLock::new(), word, periphery })
    }

    /// Addresses and size without the tables. `auto` is the least area with no extra cycle.
    pub fn layout(&self, choice: Choice) -> Result<Layout, Box<Diagnostic>> {
        self.check_forms(choice)?;
        if self.graph.has_only_wide_guards
            && let Some(mut layout) = self.layout_as_written(choice)
            && layout.measure(self.partition, &self.exits).is_ok()
        {
            return Ok(layout);
        }
        self.smallest_layout(choice, &self.exits).map_err(|limit| self.too_large(choice, limit))
    }

    /// The layout for the wide guards as they are written, where that can differ.
    fn layout_as_written(&self, choice: Choice) -> Option<Layout> {
        let Self { graph, partition, exits, .. } = self;
        let weighs_rows =
            |it: Structure| matches!(it, Structure::OptimalEncoding | Structure::ClassVertex);
        if let Choice::Fixed(structure) = choice
            && !weighs_rows(structure)
        {
            return None;
        }
        if let Some(corners) = written_exits::corners(graph, partition, exits)
            && let Ok(first) = self.smallest_layout(choice, &corners[0])
            && corners[1..].iter().all(|corner| {
                let other = self.smallest_layout(choice, corner);
                other.is_ok_and(|it| it.structure == first.structure && it.has_the_addresses_of(&first))
            })
            // Where a class is split into several intervals, the rows decide which.
            && first.intervals.iter().all(|it| it.len() <= 1)
            && first.structure != Structure::ClassVertex
        {
            return Some(first);
        }
        let written = self.written_exits.get_or_init(|| written_exits::exact(graph, partition));
        self.smallest_layout(choice, written.as_ref()?).ok()
    }

    fn smallest_layout(&self, choice: Choice, exits: &ExitSizes) -> Result<Layout, Limit> {
        let area = |it: &Result<Layout, Limit>| it.as_ref().map_or(u64::MAX, |it| it.area.total());
        self.layouts(choice, exits).min_by_key(area).unwrap_or(Err(limits::TABLE_ROWS))
    }

    /// Whether [`Self::layout`] would succeed, at a fraction of its cost.
    pub fn check_limits(&self, choice: Choice) -> Result<(), Box<Diagnostic>> {
        self.check_forms(choice)?;
        if self.layouts(choice, &self.exits).any(|layout| layout.is_ok()) {
            return Ok(());
        }
        self.layout(choice).map(drop)
    }

    /// The unit without its proof, for the editor, whose graph may have errors, and for searches.
    pub fn unverified(&self, choice: Choice) -> Result<ControlUnit, Box<Diagnostic>> {
        let layout = self.layout(choice)?;
        build::unit(self.graph, self.partition, layout, self.periphery.clone())
            .map_err(|Exhausted| self.too_large(choice, limits::GUARD_WORK))
    }

    /// The unit, proven to go where the graph goes from every vertex on every input.
    pub fn verified(&self, choice: Choice) -> Result<ControlUnit, Box<Diagnostic>> {
        let unit = self.unverified(choice)?;
        verify::against_graph(&unit, self.graph)?;
        Ok(unit)
    }

    fn check_forms(&self, choice: Choice) -> Result<(), Box<Diagnostic>> {
        if choice.has_extra_cycle()
            && let Some(conflict) = StallConflict::find(self.graph)
        {
            return Err(conflict.refusal(choice.name()).into());
        }
        Ok(())
    }

    fn layouts(
        &self,
        choice: Choice,
        exits: &ExitSizes,
    ) -> impl Iterator<Item = Result<Layout, Limit>> {
        let Self { partition, word, .. } = self;
        candidates(choice).map(move |it| Layout::new(partition, exits, word, it))
    }

    fn too_large(&self, choice: Choice, limit: Limit) -> Box<Diagnostic> {
        let subject = format!("the `{}` control unit", choice.name());
        let help = if limit == limits::ADDRESS_WIDTH {
            "shorten the chain codes or the longest chain, or use `counter`"
        } else {
            "put a `nop` between long runs of tests, or use `code-transformer`"
        };
        limit.exceeded(&subject, self.graph.start_span()).help(help).into()
    }
}

fn candidates(choice: Choice) -> impl Iterator<Item = Structure> {
    Structure::ALL.iter().copied().filter(move |&structure| match choice {
        Choice::Auto => !structure.has_extra_cycle(),
        Choice::Fixed(chosen) => structure == chosen,
    })
}
