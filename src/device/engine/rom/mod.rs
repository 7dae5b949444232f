//! The whole machine in block RAM, with no added cycle.

mod image;
mod plan;
mod selector;
mod stored;

use super::bits::Ternary;
use super::codes::Parting;
use super::dependence::deciding;
use super::fabric::Fabric;
use super::gates::{Encoding, Entrant, Search};
use super::reduce::Reduced;
use super::table::Row;
use crate::logic::{Budget, bits_for};
pub use image::Image;
use image::Layout;
use plan::Plan;

/// For each number of address bits.
const MOST_DRAWS: u64 = 3000;
const LEAST_DRAWS: u64 = 40;
/// The most promising plans that fit are worked out in full.
const MOST_IMAGES: u64 = 24;
/// Some word bits may yet be saved, so plans that miss a smaller RAM by these get a look too.
const HOPED_BITS: [usize; 3] = [0, 2, 6];
const DEPENDENCE_STEPS: usize = 50_000_000;
/// Longer codes than needed may save gates, where the memory has word bits to spare.
const EXTRA_CODE_BITS: [usize; 3] = [0, 2, 5];

impl Image {
    pub fn rams(&self, fabric: &Fabric) -> usize {
        fabric.rams(self.address_bits, self.word_bits)
    }

    pub fn rank(&self, fabric: &Fabric) -> (usize, usize, usize) {
        let cost = self.rams(fabric) * fabric.luts_per_ram + self.network.size();
        (cost, self.network.depth(), self.address_bits)
    }
}

/// `None` if the machine needs more address bits than a block RAM has. With `resets` the reset is
/// part of the address.
pub fn smallest(
    machine: &Reduced,
    fabric: &Fabric,
    resets: bool,
    search: &mut Search<'_>,
) -> Option<Image> {
    let supports = supports(machine)?;
    let deepest = fabric.ram_shapes.last()?.0;
    let words = supports.iter().map(|it| 1usize << it.len().min(deepest + 1)).sum::<usize>();
    let least = bits_for(words + usize::from(resets)).max(1) as usize;
    let most = (least + 1).max(fabric.ram_shapes[0].0).min(deepest);
    if least > deepest {
        return None;
    }
    let steps = search.steps;
    let gates = gates(machine, search);
    let draws = (steps / 8 / (2000 * supports.len() as u64)).clamp(LEAST_DRAWS, MOST_DRAWS);
    let mut plans = Vec::new();
    for address_bits in least..=most {
        let draw = |_| Plan::draw(&supports, address_bits, resets, &mut search.rng);
        plans.extend((0..draws).filter_map(draw));
    }
    let mut images = Vec::new();
    for gates in &gates {
        let stored = stored_bits(machine, gates);

        for hope in HOPED_BITS {
            plans.sort_by_cached_key(|plan| {
                let word_bits = (stored + plan.steering_bits()).saturating_sub(hope);
                let rams = fabric.rams(plan.address_bits, word_bits);
                let widest = plan.selectors.iter().map(Vec::len).max();
                (rams * fabric.luts_per_ram + plan.luts(), widest, word_bits, plan.address_bits)
            });
            let mut spent = 0;
            let placed = plans.iter().map_while(|plan| {
                (spent < steps / 16 + 20_000_000).then(|| Some((plan, plan.place(&mut spent)?)))
            });
            let count = (steps / 200_000 / words as u64).clamp(1, MOST_IMAGES);
            images.extend(placed.flatten().take(count as usize).flat_map(|(plan, bases)| {
                Layout { machine, supports: &supports, gates, plan, bases }
                    .images(fabric)
                    .collect::<Vec<_>>()
            }));
        }
    }
    images.into_iter().filter(|image| image.word_bits > 0).min_by_key(|image| image.rank(fabric))
}

/// By class, the variables on which its next word depends.
fn supports(machine: &Reduced) -> Option<Vec<Vec<u32>>> {
    let mut budget = Budget::new(DEPENDENCE_STEPS);
    let clash = |a: &Row, b: &Row| {
        !a.outputs.agrees_with(&b.outputs) || a.next.zip(b.next).is_some_and(|(a, b)| a != b)
    };
    let support = |rows: &Vec<Row>| {
        let stored =
            |row: &Row| Row { outputs: machine.table.registered(&row.outputs), ..row.clone() };
        let rows: Vec<Row> = rows.iter().map(stored).collect();
        deciding(&rows.iter().collect::<Vec<_>>(), clash, &mut budget).ok()
    };
    machine.classes.iter().map(support).collect()
}

/// Logic for the outputs that are not registered, over codes of several lengths.
fn gates(machine: &Reduced, search: &mut Search<'_>) -> Vec<Entrant> {
    let parting = Parting::by_gates(machine);
    let least = parting.least_width();
    let extras = if least == 0 { &[0][..] } else { &EXTRA_CODE_BITS };
    let has_gates = machine.table.outputs.iter().any(|output| output.reset().is_none());
    let steps = if has_gates { search.steps / 8 } else { 0 };
    let entrant = |extra: &usize| {
        let codes = search.annealed(machine, &parting, least + extra, steps / 2);
        let mut rewirer = search.rewirer(machine, &codes, parting.means, 0)?;
        rewirer.run(steps, search.progress);
        Some(Entrant { view: 0, encoding: Encoding::Binary, codes, rewirer })
    };
    extras.iter().filter_map(entrant).collect()
}

/// The word bits besides the steering bits, with equal outputs counted once.
fn stored_bits(machine: &Reduced, gates: &Entrant) -> usize {
    let rows: Vec<&Row> = machine.classes.iter().flatten().collect();
    let (outputs, roots) = (&machine.table.outputs, &gates.network().roots);
    let mut distinct = vec![Ternary::of(rows.len(), (0..rows.len()).map(|at| (at, false)))];
    for output in (0..outputs.len()).filter(|&it| outputs[it].reset().is_some()) {
        let values =
            rows.iter().enumerate().filter_map(|(at, row)| Some((at, row.outputs.get(output)?)));
        let values = Ternary::of(rows.len(), values);
        if !distinct.iter().any(|it| it.contains(&values)) {
            distinct.push(values);
        }
    }
    distinct.len() - 1 + roots[outputs.len()..].iter().flatten().count()
}
