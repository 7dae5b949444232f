//! The minimised logic of a unit, and what it takes in a PAL.

use std::collections::BTreeMap;

use super::actions::RowAction;
use super::decode::Next;
use super::sums::{Logic, term};
use super::unit::{ControlUnit, Destination, Feedback, Jump, Source};
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::logic::minimize::{Goal, Term, minimize};
use crate::logic::{Budget, Cube, Interval, cover};

/// The work given to each minimisation: a second or two. Past it the logic is only less small.
const STEPS: usize = 1_000_000_000;

/// The combinational blocks. Codes that the logic never reads, and `never`, are don't-cares.
#[derive(Clone, Debug)]
pub struct Addressing {
    /// From the feedback code and the conditions to the next address.
    pub address: Logic,
    /// From the chain code to the class code, in a unit that has a code transformer.
    pub transformer: Option<Logic>,
    /// From the same inputs as `address` to each further thing that some row does.
    pub actions: Vec<(RowAction, Logic)>,
    pub whenever: Option<WheneverLogic>,
}

/// The logic of `whenever`, which reads no code. The rest matters only while `taken` is 1.
#[derive(Clone, Debug)]
pub struct WheneverLogic {
    pub taken: Logic,
    pub address: Logic,
    pub actions: Vec<(RowAction, Logic)>,
}

/// Minimises tables, within a bound on their total size.
struct Minimizer<F> {
    minimize: F,
    budget: Budget,
}

type CodedRows<'a> = [(Interval, &'a Jump)];

/// The logic in a PAL, where each output has its own terms and a long sum is a tree of macrocells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PalFit {
    pub terms: usize,
    pub macrocells: usize,
    pub levels: u32,
}

impl Addressing {
    /// The logic with few PAL terms, proven equal to the transition table.
    pub fn new(unit: &ControlUnit) -> Result<Self, Box<Diagnostic>> {
        Self::with_goal(unit, Goal::PalTerms)
    }

    pub fn with_goal(unit: &ControlUnit, goal: Goal) -> Result<Self, Box<Diagnostic>> {
        let actions = RowAction::of(unit.jumps.iter().chain(&unit.whenever.jumps)).len();
        Self::minimized_by(unit, |rows| minimize(rows, goal, STEPS / (1 + actions)))
    }

    pub fn minimized_by(
        unit: &ControlUnit,
        minimize: impl FnMut(&[Term]) -> Vec<Term>,
    ) -> Result<Self, Box<Diagnostic>> {
        let layout = &unit.layout;
        let (code_width, address_width) = (layout.feedback_width, layout.address_width);
        let mut minimizer = Minimizer { minimize, budget: Budget::new(limits::TABLE_LITERALS.max) };
        let mut rows = Vec::new();
        for (code, source) in codes_in_use(unit) {
            minimizer.budget.spend(source.jumps.len()).map_err(|_| too_large())?;
            rows.extend(unit.jumps_of(source).iter().map(|jump| (code, jump)));
        }
        let address = minimizer.address(&rows, code_width, address_width)?;
        let transformer = match &unit.feedback {
            Feedback::Transformer(pairs) => {
                let width = layout.chain_width;
                let row = |&(chain, class)| (Interval::point(chain, width), Cube::default(), class);
                Some(minimizer.logic(pairs.iter().map(row), width, code_width)?)
            }
            Feedback::Address | Feedback::Word => None,
        };
        let actions = minimizer.actions(&rows, code_width)?;
        let whenever = (!unit.whenever.when.is_empty()).then(|| minimizer.whenever(unit));
        Ok(Self { address, transformer, actions, whenever: whenever.transpose()? })
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Logic> {
        self.transformer.iter().chain(self.reading_the_code()).chain(self.overriding())
    }

    fn reading_the_code(&self) -> impl Iterator<Item = &Logic> {
        [&self.address].into_iter().chain(self.actions.iter().map(|(_, logic)| logic))
    }

    fn overriding(&self) -> impl Iterator<Item = &Logic> {
        self.whenever.iter().flat_map(|it| {
            [&it.taken, &it.address].into_iter().chain(it.actions.iter().map(|(_, logic)| logic))
        })
    }

    /// The terms of all outputs, the transformer's included.
    pub fn pal_terms(&self) -> usize {
        self.blocks().flat_map(Logic::sum_lengths).sum()
    }

    /// A cell has at least two terms. The transformer lies in front, so the levels add up.
    pub fn pal(&self, terms_per_cell: usize) -> PalFit {
        let q = terms_per_cell.max(2);
        // Each cell after the first spends one of its terms on another cell's output.
        let cells = |terms: usize| if terms < 2 { terms } else { (terms - 1).div_ceil(q - 1) };
        let levels = |terms: usize| if terms < 2 { terms as u32 } else { (terms - 1).ilog(q) + 1 };
        let depth = |blocks: &mut dyn Iterator<Item = &Logic>| {
            blocks.flat_map(Logic::sum_lengths).map(levels).max().unwrap_or(0)
        };
        let in_series = depth(&mut self.transformer.iter()) + depth(&mut self.reading_the_code());
        PalFit {
            terms: self.pal_terms(),
            macrocells: self.blocks().flat_map(Logic::sum_lengths).map(cells).sum(),
            levels: in_series.max(depth(&mut self.overriding())),
        }
    }
}

impl<F: FnMut(&[Term]) -> Vec<Term>> Minimizer<F> {
    /// Each row is a code, a cube and the outputs there.
    fn logic(
        &mut self,
        rows: impl Iterator<Item = (Interval, Cube, u64)>,
        code_width: u32,
        output_width: u32,
    ) -> Result<Logic, Box<Diagnostic>> {
        let mut terms = Vec::new();
        for (code, when, outputs) in rows {
            self.budget.spend(row_size(&when)).map_err(|_| too_large())?;
            terms.push(term(code, &when, code_width, outputs));
        }
        Ok(Logic::new((self.minimize)(&terms), code_width, output_width))
    }

    fn address(
        &mut self,
        rows: &CodedRows<'_>,
        code_width: u32,
        width: u32,
    ) -> Result<Logic, Box<Diagnostic>> {
        let continuing = rows.iter().filter(|(_, jump)| jump.to != Destination::End);
        let addresses = continuing.map(|&(code, it)| (code, it.when.clone(), it.address));
        self.logic(addresses, code_width, width)
    }

    fn actions(
        &mut self,
        rows: &CodedRows<'_>,
        code_width: u32,
    ) -> Result<Vec<(RowAction, Logic)>, Box<Diagnostic>> {
        let actions = RowAction::of(rows.iter().map(|&(_, jump)| jump));
        // Every row counts for each of these actions, so too large a table is refused at once.
        let whole = actions.iter().filter(|action| !matches!(action, RowAction::Set(..))).count();
        let size: usize = rows.iter().map(|(_, jump)| row_size(&jump.when)).sum();
        if whole.saturating_mul(size) > self.budget.left() {
            return Err(too_large());
        }
        let function = |action: RowAction| {
            let parts = rows.iter().flat_map(|&(code, jump)| {
                action.in_row(jump).into_iter().map(move |(when, acts)| (code, when, acts.into()))
            });
            Ok((action, self.logic(parts, code_width, 1)?))
        };
        actions.into_iter().map(function).collect()
    }

    fn whenever(&mut self, unit: &ControlUnit) -> Result<WheneverLogic, Box<Diagnostic>> {
        let (any, when) = (Interval::point(0, 0), &unit.whenever.when);
        let no_whenever =
            cover::complement(when, usize::MAX, &mut self.budget).map_err(|_| too_large())?;
        let taken = when.iter().map(|cube| (any, cube.clone(), 1));
        let not_taken = no_whenever.into_iter().map(|cube| (any, cube, 0));
        let rows: Vec<_> = unit.whenever.jumps.iter().map(|jump| (any, jump)).collect();
        Ok(WheneverLogic {
            taken: self.logic(taken.chain(not_taken), 0, 1)?,
            address: self.address(&rows, 0, unit.layout.address_width)?,
            actions: self.actions(&rows, 0)?,
        })
    }
}

fn row_size(when: &Cube) -> usize {
    when.len() + 3
}

fn too_large() -> Box<Diagnostic> {
    let error = limits::TABLE_LITERALS.exceeded("the addressing logic", Span::at(0));
    error.help("put a `nop` between long runs of tests, or use `code-transformer`").into()
}

/// Each source's interval, or the single codes that occur in it if it has unused ones.
fn codes_in_use(unit: &ControlUnit) -> Vec<(Interval, &Source)> {
    let width = unit.layout.feedback_width;
    if unit.sources.iter().all(|source| source.code.free_bits(width) == 0) {
        return unit.sources.iter().map(|source| (source.code, source)).collect();
    }
    let mut readers = BTreeMap::<Interval, (&Source, Vec<u64>)>::new();
    for cell in &unit.cells {
        if let Next::Jump(code) = unit.next(cell)
            && let Some(&source) = unit.sources_reading(code).first()
        {
            readers.entry(source.code).or_insert((source, Vec::new())).1.push(code);
        }
    }
    let mut found = Vec::new();
    for (interval, (source, codes)) in readers {
        if codes.len() as u64 == 1 << interval.free_bits(width) {
            found.push((interval, source));
        } else {
            found.extend(codes.into_iter().map(|code| (Interval::point(code, width), source)));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::ProductTerm;

    fn addressing(address: Logic, transformer: Option<Logic>) -> Addressing {
        Addressing { address, transformer, actions: Vec::new(), whenever: None }
    }

    fn sums_of(lengths: &[u64]) -> Logic {
        let product = |bit: usize, value| ProductTerm {
            code: Interval::point(value, 8),
            when: Cube::default(),
            outputs: 1 << bit,
        };
        let sums = lengths.iter().enumerate();
        let products = sums.flat_map(|(bit, &n)| (0..n).map(move |value| product(bit, value)));
        Logic { code_width: 8, output_width: lengths.len() as u32, products: products.collect() }
    }

    #[test]
    fn long_sums_become_trees_of_cells() {
        for (terms, macrocells, levels) in [
            (0, 0, 0),
            (1, 1, 1),
            (5, 1, 1),
            (6, 2, 2),
            (9, 2, 2),
            (10, 3, 2),
            (25, 6, 2),
            (26, 7, 3),
        ] {
            let logic = addressing(sums_of(&[terms]), None);
            assert_eq!(logic.pal(5), PalFit { terms: terms as usize, macrocells, levels });
        }
    }

    #[test]
    fn a_transformer_adds_its_cells_and_its_levels() {
        let logic = addressing(sums_of(&[6, 2]), Some(sums_of(&[3])));
        assert_eq!(logic.pal(5), PalFit { terms: 11, macrocells: 4, levels: 3 });
    }
}
