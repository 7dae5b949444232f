//! The moves of resubstitution, on one random LUT at a time.
//!
//! A move first finds the LUT's care set, by inverting it and simulating its transitive fanout:
//! where no specified root changes, it has an observability don't-care. It then looks for other
//! divisors that give the same function on the care set, or splits the LUT in two. No move changes
//! a specified root on any pattern, closes a loop, or wires a forbidden input to a port.

use fastrand::Rng;

use super::super::bits::{BitMatrix, has, put, shuffle};
use super::super::lut_network::{Lut, LutNetwork};
use super::super::specification::LogicSpec;
use super::divisors::{CareRows, DivisorFinder, Support, in_row};
use super::mutable_network::MutableNetwork;
use super::private_luts::PrivateLuts;
use super::simulation::{Patterns, Signatures, simulate};
use crate::logic::{random_below, set_bits};

/// Room for LUTs that a walk adds on its way to fewer.
const SPARE_LUTS: usize = 12;
/// The searches in one move, and the partial picks in one search.
const ATTEMPTS: usize = 3;
const TRIES: usize = 20;

#[derive(Clone, Copy)]
pub struct Bounds {
    pub lut_inputs: usize,
    /// No move makes a path longer than this, unless it is longer already.
    pub depth: usize,
}

/// A random walk over LUT networks that all meet one specification. Each step is one move.
pub struct Walk<'a> {
    spec: &'a LogicSpec,
    patterns: &'a Patterns,
    bounds: Bounds,
    pub net: MutableNetwork,
    samples: Signatures,
    finder: DivisorFinder,
    /// The transitive fanout of the chosen LUT, as (level, signal) in order and as a set.
    cone: Vec<(usize, usize)>,
    in_cone: Vec<u64>,
    /// The [`input_mark`](super::super::specification::input_mark)s of the inputs that may not feed
    /// this cone.
    forbidden: u64,
    /// The most inputs that the LUT which is being sought may have.
    most_inputs: usize,
    /// The signals of the private LUTs, which no other LUT may read, as a set.
    unreadable: Vec<u64>,
    /// The values that the signals in `affected` would have if the chosen LUT were inverted.
    inverted: BitMatrix,
    affected: Vec<u64>,
    /// By signal of the cone, the longest path to it from the chosen LUT.
    distances: Vec<usize>,
    /// Scratch space, of one bit for each pattern.
    values: Vec<u64>,
    changed: Vec<u64>,
    /// The work done, in the units of the search budget.
    work: u64,
}

impl<'a> Walk<'a> {
    pub fn new(
        spec: &'a LogicSpec,
        network: &LutNetwork,
        private_luts: &PrivateLuts,
        patterns: &'a Patterns,
        bounds: Bounds,
    ) -> Self {
        let signals = (network.sources + network.luts.len() + SPARE_LUTS).next_multiple_of(64);
        let words = patterns.words();
        let most_inputs = private_luts.most_inputs(network, signals);
        let mut unreadable = vec![0; signals / 64];
        for (signal, most) in most_inputs.iter().enumerate() {
            put(&mut unreadable, signal, most.is_some());
        }
        Self {
            spec,
            patterns,
            forbidden: 0,
            most_inputs: bounds.lut_inputs,
            unreadable,
            bounds,
            net: MutableNetwork::new(
                spec,
                network,
                most_inputs,
                bounds.depth.max(network.depth()) + 2,
            ),
            samples: Signatures::new(patterns, network.sources, &network.luts, signals),
            finder: DivisorFinder::default(),
            cone: Vec::new(),
            in_cone: vec![0; signals / 64],
            inverted: BitMatrix::new(signals, 64 * words),
            affected: vec![0; signals / 64],
            distances: vec![0; signals],
            values: vec![0; words],
            changed: vec![0; words],
            work: ((network.sources + network.luts.len()) * (40 * words + 40)) as u64,
        }
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.finder.work)
    }

    /// Makes one move on a random LUT. With `may_grow`, the move may add a LUT.
    pub fn make_move(&mut self, may_grow: bool, rng: &mut Rng) {
        self.work += 150;
        let net = &self.net;
        let slots = net.luts.len() - net.sources;
        let mut draws = (0..64).map(|_| net.sources + random_below(rng, slots));
        let Some(signal) = draws.find(|&signal| has(&net.live, signal)) else { return };
        let level = self.find_care_set(signal);
        let mut inputs = Support::from_slice(self.net.luts[signal].inputs());
        shuffle(&mut inputs, rng);
        self.most_inputs = self.bounds.lut_inputs;
        if may_grow && self.split(signal, &inputs, level, rng) {
            return;
        }
        self.allow_below(level);
        self.most_inputs = self.net.most_inputs[signal].unwrap_or(self.bounds.lut_inputs);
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
        self.commit(signal, completed(&support, rows, rng));
    }

    /// Finds another support for the chosen LUT. It first tries what saves a LUT at once: a single
    /// divisor, or dropping an input that has no other reader. It then tries to drop an input with
    /// a low fanout.
    fn other_inputs(&mut self, mut inputs: Support, rng: &mut Rng) -> Option<(Support, CareRows)> {
        let single = self.finder.complete(&self.samples, &[], 1, 0, rng);
        if single.as_ref().is_some_and(|(support, _)| support.len() < inputs.len()) {
            return single;
        }
        if let Some(&single_use) = inputs.iter().find(|&&input| self.net.has_one_reader(input))
            && let found @ Some(_) = self.search(&without(&inputs, single_use), single_use, rng)
        {
            return found;
        }
        (0..ATTEMPTS).find_map(|_| {
            shuffle(&mut inputs, rng);
            let is_source = |signal: u32| (signal as usize) < self.net.sources;
            let fanout = |signal: u32| self.net.uses(signal as usize);
            let drawn = [*inputs.first()?, *inputs.last()?];
            let dropped = drawn.into_iter().min_by_key(|&it| (is_source(it), fanout(it)))?;
            let mut kept = without(&inputs, dropped);
            kept.truncate(kept.len().saturating_sub(random_below(rng, 3)));
            self.search(&kept, dropped, rng)
        })
    }

    /// Finds a support that extends `kept`, and adds any allowed divisor but `banned`.
    fn search(&mut self, kept: &[u32], banned: u32, rng: &mut Rng) -> Option<(Support, CareRows)> {
        let was_allowed = has(&self.finder.allowed, banned as usize);
        put(&mut self.finder.allowed, banned as usize, false);
        let found = self.finder.complete(&self.samples, kept, self.most_inputs, TRIES, rng);
        put(&mut self.finder.allowed, banned as usize, was_allowed);
        found
    }

    /// Gives the finder the on-set and the off-set of a LUT. Returns the highest level that the LUT
    /// may have.
    fn find_care_set(&mut self, signal: usize) -> usize {
        let Self { net, samples, finder, inverted, affected, values, changed: care, .. } = self;
        net.cone(signal, &mut self.cone, &mut self.in_cone);
        affected.fill(0);
        care.fill(0);
        let mut height = 0;
        self.forbidden = 0;
        for &(_, at) in &self.cone {
            let lut = &net.luts[at];
            let inputs = lut.inputs().iter().map(|&input| input as usize);
            let inside = inputs.clone().filter(|&input| has(&self.in_cone, input));
            self.distances[at] = inside.map(|input| self.distances[input] + 1).max().unwrap_or(0);
            height = height.max(self.distances[at]);
            for &root in &net.drives[at] {
                self.forbidden |= self.spec.forbidden[root as usize];
            }
            self.work += 30;
            let before = &samples.by_signal[at];
            if at == signal {
                values.iter_mut().zip(before).for_each(|(value, before)| *value = !before);
            } else if inputs.clone().any(|input| has(affected, input)) {
                let grid =
                    |input| if has(affected, input) { &*inverted } else { &samples.by_signal };
                simulate(lut, |input| &grid(input)[input], values);
                self.work += (values.len() as u64 * 3 + 20) << (2 * usize::from(inputs.len() > 4));
            } else {
                continue;
            }
            if values[..] != *before {
                put(affected, at, true);
                inverted[at].copy_from_slice(values);
                for &root in &net.drives[at] {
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
        finder.clear_pairs();
        self.bounds.depth.saturating_sub(height).max(net.levels[signal])
    }

    /// Allows as divisors the signals below `level` that are outside the cone and read no forbidden
    /// input.
    fn allow_below(&mut self, level: usize) {
        self.net.below(level, &mut self.finder.allowed);
        self.finder.allowed.iter_mut().zip(&self.in_cone).for_each(|(all, cone)| *all &= !cone);
        self.finder.allowed.iter_mut().zip(&self.unreadable).for_each(|(all, own)| *all &= !own);
        if self.forbidden != 0 {
            let marks = self.net.marks.chunks(64);
            for (allowed, marks) in self.finder.allowed.iter_mut().zip(marks) {
                for at in set_bits(*allowed).filter(|&at| marks[at] & self.forbidden != 0) {
                    *allowed &= !(1 << at);
                }
                self.work += 40;
            }
        }
    }

    /// Decomposition: puts a new LUT in the place of one or two inputs. It must tell apart the
    /// patterns that the other inputs leave in conflict.
    fn split(&mut self, signal: usize, inputs: &[u32], level: usize, rng: &mut Rng) -> bool {
        let Some(helper) = self.net.vacancy().filter(|_| level > 1 && inputs.len() > 1) else {
            return false;
        };
        let (dropped, outer) = inputs.split_at(1 + usize::from(rng.bool()));
        let conflicts = self.finder.rows(&self.samples, outer).conflicts();
        let (on, off) = (self.finder.on.clone(), self.finder.off.clone());
        self.finder.on.fill(0);
        self.finder.off.fill(0);
        for row in set_bits(conflicts) {
            let (ones, zeros) = if rng.bool() { (&on, &off) } else { (&off, &on) };
            for word in 0..on.len() {
                let inside = in_row(&self.samples, outer, row, word, !0);
                self.finder.on[word] |= inside & ones[word];
                self.finder.off[word] |= inside & zeros[word];
            }
            self.work += 3 * on.len() as u64;
        }
        self.allow_below(level - 1);
        let mut kept = Support::from_slice(&dropped[1..]);
        kept.retain(|it| has(&self.finder.allowed, *it as usize));
        let found = self.search(&kept, dropped[0], rng);
        (self.finder.on, self.finder.off) = (on, off);
        self.finder.clear_pairs();
        let Some((support, rows)) = found.filter(|(support, _)| support.len() > 1) else {
            return false;
        };
        let lut = completed(&support, rows, rng);
        simulate(&lut, |input| &self.samples.by_signal[input], &mut self.values);
        self.changed.fill(!0);
        self.work += 2 * self.samples.update(helper, &self.values, &self.changed);
        self.net.most_inputs[helper] = None;
        self.net.add(helper, lut);
        put(&mut self.unreadable, helper, false);
        let support: Support = outer.iter().copied().chain([helper as u32]).collect();
        let rows = self.finder.rows(&self.samples, &support);
        self.commit(signal, completed(&support, rows, rng));
        true
    }

    /// Replaces the LUT of a signal, and updates the levels and the simulation of its cone.
    fn commit(&mut self, signal: usize, lut: Lut) {
        simulate(&lut, |input| &self.samples.by_signal[input], &mut self.changed);
        let before = &self.samples.by_signal[signal];
        self.changed.iter_mut().zip(before).for_each(|(value, before)| *value ^= before);
        self.net.replace(signal, lut);
        let has_changed = self.changed.iter().any(|&word| word != 0);
        for &(_, at) in self.cone.iter() {
            if has(&self.net.live, at) {
                self.net.relevel(at);
            }
            if has_changed && has(&self.affected, at) {
                let changes = self.samples.update(at, &self.inverted[at], &self.changed);
                self.work += 2 * changes + self.changed.len() as u64;
            }
        }
    }
}

fn without(signals: &[u32], dropped: u32) -> Support {
    signals.iter().copied().filter(|&signal| signal != dropped).collect()
}

/// Completes a truth table. Its don't-cares all get 0 or all 1, at random, which offers the other
/// LUTs new divisors.
fn completed(support: &[u32], rows: CareRows, rng: &mut Rng) -> Lut {
    Lut::new(support, if rng.bool() { rows.ones } else { !rows.zeros })
}
