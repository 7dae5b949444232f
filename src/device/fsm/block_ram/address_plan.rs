//! An address plan for a machine in block RAM: which input each address bit shows in each state.
//!
//! An address bit is an input itself, or the output of a multiplexer (a *selector*) that
//! the current word sets to 0, 1 or one of its inputs. The words of a class form a subcube of the
//! addresses, whose free bits are the selectors that show its inputs. `place` packs these subcubes
//! without overlap.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::super::bits::{has, put, shuffle};
use super::multiplexer::{selector_bits, selector_luts};
use crate::logic::random_below;

/// The address is the selectors' bits, then the direct variables.
pub struct AddressPlan {
    pub address_bits: usize,
    /// Variables that have an address bit to themselves.
    pub direct: Vec<u32>,
    /// For each selector, the variables that it can show.
    pub selectors: Vec<Vec<u32>>,
    /// The reset forces all selectors to 1, where no class has words. Forcing only some would do in
    /// hardware, but a simulator that has an unknown word would then never leave it.
    pub resets: bool,
    /// By class, each variable that is not direct, with the selector that shows it.
    pub shown: Vec<Vec<(usize, u32)>>,
}

impl AddressPlan {
    /// A random plan for classes with these supports; `None` if the draw gives one that cannot fit.
    /// `pins` is as for [`super::smallest`].
    pub fn draw(
        supports: &[Vec<u32>],
        address_bits: usize,
        pins: Option<usize>,
        rng: &mut Rng,
    ) -> Option<Self> {
        let mut direct = most_used(supports, rng);
        direct.retain(|&it| pins.is_none_or(|pins| (it as usize) < pins));
        let most_direct = direct.len().min(address_bits);
        direct.truncate(
            [0, most_direct, random_below(rng, most_direct + 1)][random_below(rng, 4).min(2)],
        );
        let (count, resets) = (address_bits - direct.len(), pins.is_some());
        let selected = |support: &Vec<u32>| {
            support.iter().copied().filter(|it| !direct.contains(it)).collect()
        };
        let selected: Vec<Vec<u32>> = supports.iter().map(selected).collect();
        let widest = selected.iter().map(Vec::len).max()?;
        let reserved = usize::from(resets);
        if widest > count
            || selected.iter().map(|it| 1 << it.len()).sum::<usize>() + reserved > 1 << count
        {
            return None;
        }
        let mut plan = Self {
            address_bits,
            direct,
            selectors: vec![Vec::new(); count],
            resets,
            shown: vec![Vec::new(); supports.len()],
        };
        let used = widest + random_below(rng, count - widest + 1);
        // With no freedom the classes' blocks of words nest, and so they always fit.
        let freedom = [0, 1, count, count][random_below(rng, 4)];
        let mut order: Vec<usize> = (0..supports.len()).collect();
        shuffle(&mut order, rng);
        order.sort_by_key(|&class| !selected[class].len());
        for class in order {
            plan.show(class, &selected[class], used.min(selected[class].len() + freedom), rng);
        }

        Some(plan)
    }

    /// Gives each variable of a class another of the first `among` selectors.
    fn show(&mut self, class: usize, variables: &[u32], among: usize, rng: &mut Rng) {
        let mut variables = variables.to_vec();
        shuffle(&mut variables, rng);
        variables.sort_by_key(|it| self.selectors[..among].iter().all(|shows| !shows.contains(it)));
        for variable in variables {
            let free = (0..among).filter(|&at| self.shown[class].iter().all(|it| it.0 != at));
            // A LUT takes variables in pairs, so an odd number has room for one more. The reset
            // counts as one.
            let best = free.min_by_key(|&at| {
                let shows = &self.selectors[at];
                let load = 4 * shows.len() + random_below(rng, 8);
                let is_full = (shows.len() + usize::from(self.resets)).is_multiple_of(2);
                (!shows.contains(&variable), is_full, load)
            });
            let Some(at) = best else { unreachable!("there are as many selectors as variables") };
            self.shown[class].push((at, variable));
            if !self.selectors[at].contains(&variable) {
                self.selectors[at].push(variable);
            }
        }
    }

    /// The word bits that drive the select inputs.
    pub fn select_bits(&self) -> usize {
        self.selectors.iter().map(|shows| selector_bits(shows.len())).sum()
    }

    pub fn luts(&self) -> usize {
        self.selectors
            .iter()
            .map(|shows| selector_luts(shows.len() + usize::from(self.resets)))
            .sum()
    }

    /// By class, its base address: the constants of the selectors that show none of its variables.
    /// First-fit decreasing.
    pub fn place(&self, steps: &mut u64) -> Option<Vec<usize>> {
        let size = 1usize << self.selectors.len();
        let mut taken = vec![0; size.div_ceil(64)];
        put(&mut taken, size - 1, self.resets);
        let mask = |class: usize| self.shown[class].iter().map(|it| 1 << it.0).sum::<usize>();
        let mut order: Vec<usize> = (0..self.shown.len()).collect();
        order.sort_by_key(|&class| (!self.shown[class].len(), !mask(class)));
        let mut bases = vec![0; order.len()];
        for class in order {
            let mask = mask(class);
            let mut is_free = |address| {
                *steps += 2;
                !has(&taken, address)
            };
            let base = subsets((size - 1) & !mask)
                .find(|base| subsets(mask).all(|it| is_free(base | it)))?;
            subsets(mask).for_each(|it| put(&mut taken, base | it, true));
            bases[class] = base;
        }
        Some(bases)
    }
}

/// All submasks of a mask, in ascending order.
pub fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&it: &usize| {
        (it != mask).then(|| it.wrapping_sub(mask) & mask)
    })
}

/// The variables, those on which the most words depend first, with some noise.
fn most_used(supports: &[Vec<u32>], rng: &mut Rng) -> Vec<u32> {
    let mut words = BTreeMap::<u32, usize>::new();
    for support in supports {
        support.iter().for_each(|&it| *words.entry(it).or_default() += 1 << support.len());
    }
    let mut ranked: Vec<_> =
        words.into_iter().map(|(it, words)| (!(words * (8 + random_below(rng, 4))), it)).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, variable)| variable).collect()
}
