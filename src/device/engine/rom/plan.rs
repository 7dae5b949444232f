//! Lays a machine out in a memory whose address bits select among the conditions.
//!
//! This is Barkalov's replacement of logical conditions, or the FSMIM of Garcia-Vargas and
//! Senhadji-Navarro. A class that depends on k variables owns 2^k words. Its word tells each
//! address bit to show a constant or one of the variables.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::super::bits::{has, put, shuffle};
use super::selector::{selector_bits, selector_luts};
use crate::logic::random_below;

/// The address is the selectors' bits, then the direct variables, then perhaps the reset.
pub struct Plan {
    pub address_bits: usize,
    /// Variables that have an address bit to themselves.
    pub direct: Vec<u32>,
    /// For each selector, the variables that it can show.
    pub selectors: Vec<Vec<u32>>,
    pub reset: Reset,
    /// By class, each variable that is not direct, with the selector that shows it.
    pub shown: Vec<Vec<(usize, u32)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reset {
    /// The address has nothing to do with it.
    Elsewhere,
    /// It is the highest address bit.
    OwnBit,
    /// It forces these selectors to 1, which no class may do.
    Forcing(usize),
}

impl Plan {
    /// A random plan for classes with these deciding variables, if one comes of the draw.
    pub fn draw(
        supports: &[Vec<u32>],
        address_bits: usize,
        resets: bool,
        rng: &mut Rng,
    ) -> Option<Self> {
        let mut direct = most_used(supports, rng);
        let most_direct = direct.len().min(address_bits);
        direct.truncate(
            [0, most_direct, random_below(rng, most_direct + 1)][random_below(rng, 4).min(2)],
        );
        let forced = if resets { random_below(rng, 6) } else { 0 };
        let own_bit = resets && forced == 0;
        let count = address_bits.checked_sub(direct.len() + usize::from(own_bit))?;
        let selected = |support: &Vec<u32>| {
            support.iter().copied().filter(|it| !direct.contains(it)).collect()
        };
        let selected: Vec<Vec<u32>> = supports.iter().map(selected).collect();
        let widest = selected.iter().map(Vec::len).max()?;
        let reserved = if forced > 0 { 1 << count.checked_sub(forced)? } else { 0 };
        if widest > count
            || selected.iter().map(|it| 1 << it.len()).sum::<usize>() + reserved > 1 << count
        {
            return None;
        }
        let mut plan = Self {
            address_bits,
            direct,
            selectors: vec![Vec::new(); count],
            reset: if own_bit { Reset::OwnBit } else { Reset::Elsewhere },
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
        if forced > 0 {
            let mut order: Vec<usize> = (0..count).rev().collect();
            order.sort_by_key(|&at| {
                (plan.selectors[at].len().is_multiple_of(2), plan.selectors[at].len())
            });
            plan.reset = Reset::Forcing(order[..forced].iter().map(|at| 1 << at).sum());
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
            // A LUT takes variables in pairs, so an odd number has room for one more.
            let best = free.min_by_key(|&at| {
                let shows = &self.selectors[at];
                (
                    !shows.contains(&variable),
                    shows.len().is_multiple_of(2),
                    4 * shows.len() + random_below(rng, 8),
                )
            });
            let Some(at) = best else { unreachable!("there are as many selectors as variables") };
            self.shown[class].push((at, variable));
            if !self.selectors[at].contains(&variable) {
                self.selectors[at].push(variable);
            }
        }
    }

    pub fn is_forced(&self, selector: usize) -> bool {
        matches!(self.reset, Reset::Forcing(forced) if forced >> selector & 1 == 1)
    }

    /// The word bits that steer the selectors.
    pub fn steering_bits(&self) -> usize {
        self.selectors.iter().map(|shows| selector_bits(shows.len())).sum()
    }

    pub fn luts(&self) -> usize {
        let luts = |(at, shows): (usize, &Vec<u32>)| {
            selector_luts(shows.len() + usize::from(self.is_forced(at)))
        };
        self.selectors.iter().enumerate().map(luts).sum()
    }

    /// By class, the constants of the selectors that show none of its variables. First fit.
    pub fn place(&self, steps: &mut u64) -> Option<Vec<usize>> {
        let size = 1usize << self.selectors.len();
        let mut taken = vec![0; size.div_ceil(64)];
        if let Reset::Forcing(forced) = self.reset {
            subsets((size - 1) & !forced).for_each(|rest| put(&mut taken, forced | rest, true));
        }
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

/// In ascending order.
pub fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&it: &usize| {
        (it != mask).then(|| it.wrapping_sub(mask) & mask)
    })
}

/// The variables by the words that depend on them, roughly.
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
