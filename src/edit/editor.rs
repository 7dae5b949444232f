//! The context of all edits of one source: its analysis, its line ends and a budget of work.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::logic::Budget;
use crate::syntax::lines;
use crate::synth::{ChainId, Choice};

/// The names and arms that all fixes of a file together may visit, for each of its tokens.
const STEPS_PER_TOKEN: usize = 3;
const LEAST_STEPS: usize = 200_000;

pub struct Editor<'a> {
    pub analysis: &'a Analysis,
    /// The `structure` line, or what overrides it.
    pub choice: Choice,
    pub line_end: &'static str,
    steps: RefCell<Budget>,
    named_by_default: OnceCell<Vec<ChainId>>,
}

impl<'a> Editor<'a> {
    pub fn new(analysis: &'a Analysis, choice: Choice) -> Self {
        // A range names many vertices in three tokens, and so does `first to last`.
        let names = analysis.graph.signals.len() + analysis.graph.vertices.len();
        let size = analysis.tree.tokens.len() + names;
        Self {
            analysis,
            choice,
            line_end: lines::line_end(&analysis.text),
            steps: Budget::new(LEAST_STEPS + STEPS_PER_TOKEN * size).into(),
            named_by_default: OnceCell::new(),
        }
    }

    /// Counts the work of building a fix, and gives `None` once the budget of the file is used up.
    /// A thousand fixes could otherwise each be as large as the file.
    pub fn spend(&self, steps: usize) -> Option<()> {
        self.steps.borrow_mut().spend(steps).ok()
    }

    /// Whether chains and table rows decide where the unit stalls, which shows at its ports.
    pub fn has_stalls(&self) -> bool {
        self.choice.has_extra_cycle()
    }

    /// Whether a `chain` or `class` line has a code. Someone has then chosen the addresses, be it a
    /// person or `gsac optimize`, so no fix that moves them is safe.
    pub fn has_declared_codes(&self) -> bool {
        let declarations = &self.analysis.declarations;
        declarations.chains.iter().any(|chain| chain.code.is_some())
            || declarations.classes.iter().any(|class| class.code.is_some())
    }

    /// The computed chains that a `class` line names, ascending. Their names follow their
    /// positions, so an edit that moves them must declare them first.
    pub fn named_by_default(&self) -> &[ChainId] {
        self.named_by_default.get_or_init(|| {
            let Analysis { declarations, partition, .. } = self.analysis;
            let names: FxHashSet<&str> = declarations.computed_chain_names().collect();
            let is_named = |id: &ChainId| names.contains(partition[*id].name.as_str());
            partition.chain_ids().filter(is_named).collect()
        })
    }
}
