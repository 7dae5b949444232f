//! What the proofs can say of an assertion.

use super::counterexample::Counterexample;

#[derive(Clone, Debug)]
pub enum Verdict {
    Proven,
    /// It holds, but some runs end early, in a dead end of the assumptions.
    ProvenUpToDeadEnd,
    /// It holds only because its trigger never occurs, or because no cycle meets the assumptions.
    Vacuous,
    /// The budget ran out.
    Unproven,
    Failed(Counterexample),
    /// No failure is known in the run that `sim` shows, but this one begins idle and raises `start`.
    FailsAfterStart(Counterexample),
    /// A `cover` is true in the last cycle of this run.
    Covered(Counterexample),
    /// No run makes a `cover` true.
    Uncovered,
    /// In the last cycle of this run, no input keeps an assumption together with `others`.
    DeadEnd {
        run: Counterexample,
        others: Vec<usize>,
    },
    /// The ports show two signals of an `exclusive` line in the last cycle of this run.
    RaisedTogether(Counterexample),
}

#[derive(Clone, Debug)]
pub struct Decision {
    /// An index into `Graph::assertions`.
    pub assertion: usize,
    pub verdict: Verdict,
}

impl Verdict {
    /// The run that breaks an assertion or reaches a `cover`, if a stimulus file can replay it.
    pub fn run(&self) -> Option<&Counterexample> {
        match self {
            Self::Failed(run) | Self::Covered(run) if !run.begins_idle() => Some(run),
            _ => None,
        }
    }

    /// A few words for a table or a hint.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::ProvenUpToDeadEnd => "proven up to a dead end",
            Self::Vacuous => "tests nothing",
            Self::Unproven => "not decided",
            Self::Failed(_) | Self::RaisedTogether(_) => "fails",
            Self::FailsAfterStart(_) => "fails after a start",
            Self::Covered(_) => "reached",
            Self::Uncovered => "never reached",
            Self::DeadEnd { .. } => "dead end",
        }
    }
}
