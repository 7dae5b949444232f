//! The moves: one LUT is expressed anew over other signals, as freely as its readers allow.

use fastrand::Rng;

use super::super::bits::{Grid, has, put, shuffle};
use super::super::network::{Lut, Network};
use super::super::spec::Spec;
use super::samples::{Patterns, Samples, simulate};
use super::support::{Finder, Rows, Support, in_row};
use super::wiring::Wiring;
use crate::logic::{random_below, set_bits};

/// Room for LUTs that a walk adds on its way to fewer.
const SPARE_LUTS: usize = 12;
/// The searches in one move, and the partial picks in one search.
const ATTEMPTS: usize = 3;
const TRIES: usize = 20;

#[derive(Clone, Copy)]
pub struct Bounds {
    pub lut_inputs: usize,
    /// No move makes a way longer than this, or than it is already.
    pub depth: usize,
}

pub struct Walk<'a> {
    spec: &'a Spec,
    patterns: &'a Patterns,
    bounds: Bounds,
    pub wiring: Wiring,
    samples: Samples,
    finder: Finder,
    /// The LUT in hand and what depends on it, each after its level.
    cone: Vec<(usize, usize)>,
    in_cone: Vec<u64>,
    /// The marks of the inputs that some root in the cone must not come to read.
    barred: u64,
    /// The values of the signals in `affected` if the LUT in hand were inverted.
    inverted: Grid,
    affected: Vec<u64>,
    distances: Vec<usize>,
    values: Vec<u64>,
    changed: Vec<u64>,
    steps: u64,
}

impl<'a> Walk<'a> {
    pub fn new(spec: &'a Spec, network: &Network, patterns: &'a Patterns, bounds: Bounds) -> Self {
        let signals = (network.sources + network.luts.len() + SPARE_LUTS).next_multiple_of(64);
        let words = patterns.words();
        Self {
            spec,
            patterns,
            barred: 0,
            bounds,
            wiring: Wiring::new(spec, network, signals, bounds.depth.max(network.depth()) + 2),
            samples: Samples::new(patterns, network.sources, &network.luts, signals),
            finder: Finder::default(),
            cone: Vec::new(),
            in_cone: vec![0; signals / 64],
            inverted: Grid::new(signals, 64 * words),
            affected: vec![0; signals / 64],
            distances: vec![0; signals],
            values: vec![0; words],
            changed: vec![0; words],
            steps: ((network.sources + network.luts.len()) * (40 * words + 40)) as u64,
        }
    }

    /// The work done since the last call.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps) + std::mem::take(&mut self.finder.steps)
    }

    /// With `may_grow`, the move may add a LUT.
    pub fn step(&mut self, may_grow: bool, rng: &mut Rng) {
        self.steps += 150;
        let wiring = &self.wiring;
        let slots = wiring.luts.len() - wiring.sources;
        let mut draws = (0..64).map(|_| wiring.sources + random_below(rng, slots));
        let Some(signal) = draws.find(|&signal| has(&wiring.live, signal)) else { return };
        let level = self.take_in_hand(signal);
        let mut inputs = Support::from_slice(self.wiring.luts[signal].inputs());
        shuffle(&mut inputs, rng);
        if may_grow && self.split(signal, &inputs, level, rng) {
            return;
        }
        self.allow_below(level);
        let found = self.other_inputs(inputs.clone(), rng);
        let (mut support, mut rows) =
            found.unwrap_or_else(|| (inputs.clone(), self.finder.rows(&self.samples, &inputs)));
        // An input that is not needed gives the other LUTs freedom, so it may stay for a while.
        if rng.bool() {
            for input in support.clone() {
                let fewer = without(&support, input);
                let found = self.finder.complete(&self.samples, &fewer, fewer.len(), 0, rng);
                (support, rows) = found.unwrap_or((support, rows));
            }
        }
        self.commit(signal, filled(&support, rows, rng));
    }

    /// Tries first what saves a LUT at once, then to let go of an input that few others read.
    fn other_inputs(&mut self, mut inputs: Support, rng: &mut Rng) -> Option<(Support, Rows)> {
        let single = self.finder.complete(&self.samples, &[], 1, 0, rng);
        if single.as_ref().is_some_and(|(support, _)| support.len() < inputs.len()) {
            return single;
        }
        if let Some(&private) = inputs.iter().find(|&&input| self.wiring.is_private(input))
            && let found @ Some(_) = self.search(&without(&inputs, private), private, rng)
        {
            return found;
        }
        (0..ATTEMPTS).find_map(|_| {
            shuffle(&mut inputs, rng);
            let is_source = |signal: u32| (signal as usize) < self.wiring.sources;
            let drawn = [*inputs.first()?, *inputs.last()?];
            let dropped = drawn
                .into_iter()
                .min_by_key(|&it| (is_source(it), self.wiring.uses(it as usize)))?;
            let mut kept = without(&inputs, dropped);
            kept.truncate(kept.len().saturating_sub(random_below(rng, 3)));
            self.search(&kept, dropped, rng)
        })
    }

    fn search(&mut self, kept: &[u32], banned: u32, rng: &mut Rng) -> Option<(Support, Rows)> {
        let was_allowed = has(&self.finder.allowed, banned as usize);
        put(&mut self.finder.allowed, banned as usize, false);
        let found = self.finder.complete(&self.samples, kept, self.bounds.lut_inputs, TRIES, rng);
        put(&mut self.finder.allowed, banned as usize, was_allowed);
        found
    }

    /// Finds the patterns on which the LUT matters, and gives the highest level that it may have.
    fn take_in_hand(&mut self, signal: usize) -> usize {
        let Self { wiring, samples, finder, inverted, affected, values, changed: care, .. } = self;
        wiring.cone(signal, &mut self.cone, &mut self.in_cone);
        affected.fill(0);
        care.fill(0);
        let mut height = 0;
        self.barred = 0;
        for &(_, at) in &self.cone {
            let lut = &wiring.luts[at];
            let inputs = lut.inputs().iter().map(|&input| input as usize);
            let inside = inputs.clone().filter(|&input| has(&self.in_cone, input));
            self.distances[at] = inside.map(|input| self.distances[input] + 1).max().unwrap_or(0);
            height = height.max(self.distances[at]);
            wiring.drives[at]
                .iter()
                .for_each(|&root| self.barred |= self.spec.barred[root as usize]);
            self.steps += 30;
            let before = &samples.by_signal[at];
            if at == signal {
                values.iter_mut().zip(before).for_each(|(value, before)| *value = !before);
            } else if inputs.clone().any(|input| has(affected, input)) {
                let grid =
                    |input| if has(affected, input) { &*inverted } else { &samples.by_signal };
                simulate(lut, |input| &grid(input)[input], values);
                self.steps += (values.len() as u64 * 3 + 20) << (2 * usize::from(inputs.len() > 4));
            } else {
                continue;
            }
            if values[..] != *before {
                put(affected, at, true);
                inverted[at].copy_from_slice(values);
                for &root in &wiring.drives[at] {
                    let matters = &self.patterns.care[root as usize];
                    for (word, care) in care.iter_mut().enumerate() {
                        *care |= (values[word] ^ before[word]) & matters[word];
                    }
                }
            }
        }
        let own = samples.by_signal[signal].iter().zip(&*care);
        finder.on.clear();
        finder.on.extend(own.clone().map(|(value, care)| value & care));
        finder.off.clear();
        finder.off.extend(own.map(|(value, care)| !value & care));
        finder.forget();
        self.bounds.depth.saturating_sub(height).max(wiring.levels[signal])
    }

    fn allow_below(&mut self, level: usize) {
        self.wiring.below(level, &mut self.finder.allowed);
        self.finder.allowed.iter_mut().zip(&self.in_cone).for_each(|(all, cone)| *all &= !cone);
        if self.barred != 0 {
            for (allowed, marks) in self.finder.allowed.iter_mut().zip(self.wiring.marks.chunks(64))
            {
                set_bits(*allowed)
                    .for_each(|at| *allowed &= !(u64::from(marks[at] & self.barred != 0) << at));
                self.steps += 40;
            }
        }
    }

    /// Puts a new LUT in the place of some inputs. It must settle the rows that the others leave open.
    fn split(&mut self, signal: usize, inputs: &[u32], level: usize, rng: &mut Rng) -> bool {
        let Some(helper) = self.wiring.vacancy().filter(|_| level > 1 && inputs.len() > 1) else {
            return false;
        };
        let (dropped, outer) = inputs.split_at(1 + usize::from(rng.bool()));
        let clashes = self.finder.rows(&self.samples, outer).clashes();
        let (on, off) = (self.finder.on.clone(), self.finder.off.clone());
        self.finder.on.fill(0);
        self.finder.off.fill(0);
        for row in set_bits(clashes) {
            let (ones, zeros) = if rng.bool() { (&on, &off) } else { (&off, &on) };
            for word in 0..on.len() {
                let inside = in_row(&self.samples, outer, row, word, !0);
                self.finder.on[word] |= inside & ones[word];
                self.finder.off[word] |= inside & zeros[word];
            }
            self.steps += 3 * on.len() as u64;
        }
        self.allow_below(level - 1);
        let kept: Support = dropped[1..]
            .iter()
            .copied()
            .filter(|&it| has(&self.finder.allowed, it as usize))
            .collect();
        let found = self.search(&kept, dropped[0], rng);
        (self.finder.on, self.finder.off) = (on, off);
        self.finder.forget();
        let Some((support, rows)) = found.filter(|(support, _)| support.len() > 1) else {
            return false;
        };
        let lut = filled(&support, rows, rng);
        simulate(&lut, |input| &self.samples.by_signal[input], &mut self.values);
        self.changed.fill(!0);
        self.steps += 2 * self.samples.update(helper, &self.values, &self.changed);
        self.wiring.add(helper, lut);
        let support: Support = outer.iter().copied().chain([helper as u32]).collect();
        let rows = self.finder.rows(&self.samples, &support);
        self.commit(signal, filled(&support, rows, rng));
        true
    }

    fn commit(&mut self, signal: usize, lut: Lut) {
        simulate(&lut, |input| &self.samples.by_signal[input], &mut self.changed);
        let before = &self.samples.by_signal[signal];
        self.changed.iter_mut().zip(before).for_each(|(value, before)| *value ^= before);
        self.wiring.replace(signal, lut);
        let has_changed = self.changed.iter().any(|&word| word != 0);
        for &(_, at) in self.cone.iter() {
            if has(&self.wiring.live, at) {
                self.wiring.relevel(at);
            }
            if has_changed && has(&self.affected, at) {
                let changes = self.samples.update(at, &self.inverted[at], &self.changed);
                self.steps += 2 * changes + self.changed.len() as u64;
            }
        }
    }
}

fn without(signals: &[u32], dropped: u32) -> Support {
    signals.iter().copied().filter(|&signal| signal != dropped).collect()
}

/// The rows that no pattern wants all get 0 or all 1, which lets the other LUTs see new functions.
fn filled(support: &[u32], rows: Rows, rng: &mut Rng) -> Lut {
    Lut::new(support, if rng.bool() { rows.ones } else { !rows.zeros })
}
