//! The functions of the minimised logic under their names, for `equations` and `pla`.

use crate::analysis::Design;
use crate::graph::Graph;
use crate::report::GENERATED;
use crate::synth::{Addressing, Feedback, Logic, RowAction};
use crate::text::ascii;

pub fn heading(design: &Design<'_>) -> [String; 2] {
    let (name, structure) = (&design.graph.name, design.unit.layout.structure.name());
    [
        format!("{GENERATED}: the minimised addressing logic of {name}, structure {structure}."),
        "Unused codes, and inputs that lead to `never`, are don't-cares.".into(),
    ]
}

/// The bits of a code under the papers' letter, most significant first.
pub struct CodeBits {
    pub bits: Vec<String>,
    meaning: &'static str,
}

/// Some sums, and their names from the highest bit down.
pub struct NamedLogic<'a> {
    pub logic: &'a Logic,
    pub outputs: Vec<String>,
}

const WHENEVER: &str = "whenever.";

pub struct Functions<'a> {
    /// What a code transformer reads, and its logic.
    pub transformer: Option<(CodeBits, NamedLogic<'a>)>,
    pub feedback: CodeBits,
    /// All that read the feedback code or no code.
    pub blocks: Vec<NamedLogic<'a>>,
    /// What the names in those mean.
    pub legend: Vec<String>,
}

impl<'a> Functions<'a> {
    pub fn new(design: &Design<'_>, logic: &'a Addressing) -> Self {
        let (graph, unit, layout) = (design.graph, &design.unit, &design.unit.layout);
        let variables = |letter, width, meaning| CodeBits::new(graph, letter, width, meaning);
        let chain_code = || variables("tau", layout.chain_width, "the chain code");
        let feedback = match unit.feedback {
            Feedback::Transformer(_) | Feedback::Word => {
                variables("z", layout.feedback_width, "the class code")
            }
            Feedback::Address if layout.feedback_width == layout.address_width => {
                variables("T", layout.address_width, "the address")
            }
            Feedback::Address => chain_code(),
        };
        let next = variables("D", layout.address_width, "the next address");
        let mut legend: Vec<String> = feedback.legend().into_iter().chain(next.legend()).collect();
        let block = |prefix: &str, logic, names: &[String]| NamedLogic {
            logic,
            outputs: names.iter().map(|name| format!("{prefix}{name}")).collect(),
        };
        let mut blocks = vec![block("", &logic.address, &next.bits)];
        blocks.extend(logic.actions.iter().map(|(it, sum)| block("", sum, &[it.name(graph)])));
        let mut actions: Vec<RowAction> = logic.actions.iter().map(|&(action, _)| action).collect();
        if let Some(whenever) = &logic.whenever {
            blocks.push(block(WHENEVER, &whenever.taken, &["taken".into()]));
            blocks.push(block(WHENEVER, &whenever.address, &next.bits));
            for (action, sum) in &whenever.actions {
                blocks.push(block(WHENEVER, sum, &[action.name(graph)]));
                actions.push(*action);
            }
        }
        let notes = [
            (!actions.is_empty(), "These act only in the last cycle of a word without y0 and yE."),
            (
                actions.iter().any(|action| matches!(action, RowAction::Set(..))),
                "NAME.on asserts an output in that cycle and NAME.off deasserts it, over the word.",
            ),
            (
                logic.whenever.is_some(),
                "While whenever.taken is 1, the whenever.* act instead, whatever the word.",
            ),
        ];
        legend.extend(notes.iter().filter(|note| note.0).map(|note| note.1.into()));
        for signal in &graph.signals {
            if let Some(meaning) = &signal.meaning {
                legend.push(format!("{} stands for {}.", signal.name, ascii::spell(meaning)));
            }
        }
        let transformer =
            logic.transformer.as_ref().map(|it| (chain_code(), block("", it, &feedback.bits)));
        Self { transformer, feedback, blocks, legend }
    }
}

impl CodeBits {
    /// The letter takes underscores until no name is also a condition's.
    fn new(graph: &Graph, letter: &str, width: u32, meaning: &'static str) -> Self {
        let mut stem = letter.to_owned();
        loop {
            let bits: Vec<String> = (1..=width).map(|number| format!("{stem}{number}")).collect();
            if !graph.signals.iter().any(|signal| bits.iter().any(|bit| *bit == signal.name)) {
                return Self { bits, meaning };
            }
            stem.push('_');
        }
    }

    pub fn legend(&self) -> Option<String> {
        match self.bits.as_slice() {
            [] => None,
            [only] => Some(format!("{only} is {}.", self.meaning)),
            [first, .., last] => {
                Some(format!("{first}..{last} is {}, most significant bit first.", self.meaning))
            }
        }
    }
}
