//! Packs a whole state machine into synchronous block RAM, with no added cycle.
//!
//! The RAM's output register is the only state. The word that it holds has the registered outputs,
//! and says how to form the next address from the inputs. A plain ROM machine needs 2^n words a
//! state for n inputs. Here a state that tests k of them owns only 2^k words, because multiplexers
//! put just those on the address. This is Barkalov's replacement of logical conditions, or the FSM
//! with input multiplexing of Garcia-Vargas and Senhadji-Navarro.
//!
//! ```text
//! state  tests   address a1 a0     One multiplexer puts x or y on a0.
//!   A    x               0  x      That takes four words, where a plain
//!   B    y               1  y      ROM machine takes eight.
//! ```
//!
//! The blocks of words of different states never overlap, and reset leads to a word of zeros. The search draws many random `address_plan`s, places the most
//! promising, turns them into an `image` whose words `word_packing` narrows, and keeps the cheapest
//! in RAMs and LUTs.

mod address_plan;
mod image;
mod input_encoding;
mod multiplexer;
mod word_packing;

use std::ops::RangeInclusive;

use super::conflict_graph::ConflictGraph;

use super::{CodeStyle, Fabric, LutCandidate, LutSearch, ReducedFsm, TableRow, Ternary};
use crate::logic::bits_for;
use address_plan::AddressPlan;
pub use image::RamImage;
use image::RamLayout;
use input_encoding::Addressed;

/// How many random plans are drawn for each number of address bits.
const MOST_DRAWS: u64 = 3000;
const LEAST_DRAWS: u64 = 40;
/// The most promising plans that fit are worked out in full.
const MOST_IMAGES: u64 = 24;
/// Word packing may yet save bits, so the plans are also ranked as if it saved this many.
const HOPED_BITS: [usize; 3] = [0, 2, 6];

/// Longer codes than needed may save gates, where the memory has word bits to spare.
const EXTRA_CODE_BITS: [usize; 3] = [0, 2, 5];

/// Block RAM is asked for to save LUTs, so encoders may spend only so many to save a RAM.
const ENCODER_LUTS_PER_RAM: usize = 8;

impl RamImage {
    fn rank(&self, fabric: &Fabric, luts_per_ram: usize) -> (usize, usize, usize) {
        let rams = fabric.rams(self.address_bits, self.word_bits);
        (rams * luts_per_ram + self.network.size(), self.network.depth(), self.address_bits)
    }
}

/// `None` if the machine needs more address bits than a block RAM has, or as many LUTs as
/// `luts_to_beat`.
///
/// If `pins` is given, the reset acts through the address. So many of the first inputs are then
/// known at power-up, and only they may reach the address without passing the reset.
pub fn smallest(
    machine: &ReducedFsm,
    pins: Option<usize>,
    luts_to_beat: usize,
    search: &mut LutSearch<'_>,
) -> Option<RamImage> {
    let plain = Addressed::new(machine)?;
    let encoded = plain.encoded(&machine.table, search);
    let (mut gates, mut best, fabric) = (None, Vec::new(), search.fabric);
    for addressed in [plain].iter().chain(&encoded) {
        let Some(widths) = address_widths(addressed, pins.is_some(), fabric) else { continue };
        let gates = gates.get_or_insert_with(|| output_logic(machine, search));
        let images = promising_images(machine, addressed, gates, widths, pins, search);
        let images =
            images.into_iter().filter(|it| it.word_bits > 0 && it.network.size() < luts_to_beat);
        best.extend(images.min_by_key(|image| image.rank(fabric, fabric.luts_per_ram)));
    }
    best.into_iter().min_by_key(|image| image.rank(fabric, ENCODER_LUTS_PER_RAM))
}

/// The numbers of address bits that are worth trying, if a block RAM has enough.
fn address_widths(
    addressed: &Addressed,
    resets: bool,
    fabric: &Fabric,
) -> Option<RangeInclusive<usize>> {
    let supports = &addressed.supports;
    let deepest = fabric.ram_shapes.last()?.0;
    let words = supports.iter().map(|it| 1usize << it.len().min(deepest + 1)).sum::<usize>();
    let least = bits_for(words + usize::from(resets)).max(1) as usize;
    let most = (least + 1).max(fabric.ram_shapes[0].0).min(deepest);
    (least <= deepest).then_some(least..=most)
}

fn promising_images(
    machine: &ReducedFsm,
    addressed: &Addressed,
    logic: &[LutCandidate],
    widths: RangeInclusive<usize>,
    pins: Option<usize>,
    search: &mut LutSearch<'_>,
) -> Vec<RamImage> {
    let (steps, fabric, supports) = (search.steps, search.fabric, &addressed.supports);
    let words: usize = supports.iter().map(|it| 1 << it.len()).sum();
    let draws = (steps / 8 / (2000 * supports.len() as u64)).clamp(LEAST_DRAWS, MOST_DRAWS);
    let mut plans = Vec::new();
    for address_bits in widths {
        let draw = |_| AddressPlan::draw(supports, address_bits, pins, &mut search.rng);
        plans.extend((0..draws).filter_map(draw));
    }
    let mut images = Vec::new();
    for gates in logic {
        let stored = stored_bits(machine, gates);

        for hope in HOPED_BITS {
            plans.sort_by_cached_key(|plan| {
                let word_bits = (stored + plan.select_bits()).saturating_sub(hope);
                let rams = fabric.rams(plan.address_bits, word_bits);
                let widest = plan.selectors.iter().map(Vec::len).max();
                (rams * fabric.luts_per_ram + plan.luts(), widest, word_bits, plan.address_bits)
            });
            let (mut spent, mut wanted) =
                (0, (steps / 200_000 / words as u64).clamp(1, MOST_IMAGES));
            for plan in &plans {
                if wanted == 0 || spent >= steps / 16 + 20_000_000 {
                    break;
                }
                let Some(bases) = plan.place(&mut spent) else { continue };
                let layout = RamLayout { machine, addressed, gates, plan, bases };
                images.extend(layout.images(fabric));
                wanted -= 1;
            }
        }
    }
    images
}

/// Logic for the outputs that are not registered, over codes of several lengths.
fn output_logic(machine: &ReducedFsm, search: &mut LutSearch<'_>) -> Vec<LutCandidate> {
    let conflicts = ConflictGraph::for_block_ram(machine);
    let least = conflicts.least_width();
    let extras = if least == 0 { &[0][..] } else { &EXTRA_CODE_BITS };
    let has_gates = machine.table.outputs.iter().any(|output| output.reset().is_none());
    let steps = if has_gates { search.steps / 8 } else { 0 };
    let candidate = |extra: &usize| {
        let codes = search.annealed(machine, &conflicts, least + extra, steps / 2);
        let mut resub = search.map_to_luts(machine, &codes, conflicts.freedoms, 0)?;
        resub.run(steps, search.progress);
        Some(LutCandidate { variant: 0, encoding: CodeStyle::Binary, codes, resub })
    };
    extras.iter().filter_map(candidate).collect()
}

/// An estimate of the word bits besides the select bits, with equal outputs counted once.
fn stored_bits(machine: &ReducedFsm, gates: &LutCandidate) -> usize {
    let rows: Vec<&TableRow> = machine.classes.iter().flatten().collect();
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
