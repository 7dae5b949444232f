//! A LUT network that can be changed in place. Each signal knows its fanout and its level, and
//! logic that loses its last reader is removed at once.

use smallvec::SmallVec;

use super::super::bits::{BitMatrix, has, members, put};
use super::super::specification::{LogicSpec, input_mark};
use super::super::{Lut, LutNetwork, Operand};

pub struct MutableNetwork {
    inputs: usize,
    primary: usize,
    pub sources: usize,
    /// By signal.
    pub luts: Vec<Lut>,
    pub readers: Vec<SmallVec<[u32; 6]>>,
    /// The roots that each signal drives.
    pub drives: Vec<SmallVec<[u32; 2]>>,
    pub levels: Vec<usize>,
    /// By signal, its structural support among the primary inputs, as [`input_mark`]s.
    pub marks: Vec<u64>,
    /// By signal: if it is a private LUT, which nothing may read, the most inputs that it may have.
    pub most_inputs: Vec<Option<usize>>,
    roots: Vec<Option<u32>>,
    pub live: Vec<u64>,
    /// By level, the signals that have it.
    by_level: BitMatrix,
    /// The number of live LUTs.
    pub size: usize,
}

impl MutableNetwork {
    /// There is room for as many signals as `most_inputs` has, on levels up to `deepest`.
    pub fn new(
        spec: &LogicSpec,
        network: &LutNetwork,
        most_inputs: Vec<Option<usize>>,
        deepest: usize,
    ) -> Self {
        let signals = most_inputs.len();
        let mut net = Self {
            inputs: spec.inputs,
            primary: spec.primary,
            sources: network.sources,
            luts: vec![Lut::default(); signals],
            readers: vec![SmallVec::new(); signals],
            drives: vec![SmallVec::new(); signals],
            levels: vec![0; signals],
            marks: (0..signals).map(|n| if n < spec.inputs { input_mark(n) } else { 0 }).collect(),
            most_inputs,
            roots: network.roots.clone(),
            live: vec![0; signals.div_ceil(64)],
            by_level: BitMatrix::new(deepest + 1, signals),
            size: 0,
        };
        for &source in &spec.readable {
            let is_live = match spec.operand(source) {
                Operand::Input(_) => true,
                Operand::FlipFlop(root) => network.roots[root].is_some(),
            };
            put(&mut net.live, source as usize, is_live);
            put(&mut net.by_level[0], source as usize, true);
        }
        for (at, &lut) in network.luts.iter().enumerate() {
            net.add(network.sources + at, lut);
        }
        for (root, signal) in network.roots.iter().enumerate() {
            if let Some(signal) = *signal {
                net.drives[signal as usize].push(root as u32);
            }
        }
        net
    }

    pub fn network(&self) -> LutNetwork {
        let live = members(&self.live).filter(|&signal| signal >= self.sources);
        let mut order: Vec<(usize, usize)> = live.map(|it| (self.levels[it], it)).collect();
        order.sort_unstable();
        let mut names: Vec<u32> = (0..self.luts.len() as u32).collect();
        for (at, &(_, signal)) in order.iter().enumerate() {
            names[signal] = (self.sources + at) as u32;
        }
        let rename = |signal: u32| names[signal as usize];
        LutNetwork {
            sources: self.sources,
            luts: order.iter().map(|&(_, signal)| self.luts[signal].renamed(rename)).collect(),
            roots: self.roots.iter().map(|root| root.map(rename)).collect(),
        }
    }

    /// A signal number that is free for a new LUT.
    pub fn vacancy(&self) -> Option<usize> {
        (self.sources..self.luts.len()).rev().find(|&signal| !has(&self.live, signal))
    }

    pub fn add(&mut self, signal: usize, lut: Lut) {
        put(&mut self.live, signal, true);
        self.size += 1;

        self.luts[signal] = Lut::default();
        self.replace(signal, lut);
    }

    /// What only the old LUT read is removed. The levels of the signal's readers are not updated.
    pub fn replace(&mut self, signal: usize, lut: Lut) {
        let old = std::mem::replace(&mut self.luts[signal], lut);
        lut.inputs().iter().for_each(|&input| self.readers[input as usize].push(signal as u32));
        self.relevel(signal);
        let mut unread = SmallVec::new();
        self.unhook(signal, &old, &mut unread);
        if let Some(original) = lut.copied().filter(|_| self.most_inputs[signal].is_none()) {
            for root in std::mem::take(&mut self.drives[signal]) {
                self.roots[root as usize] = Some(original);
                self.drives[original as usize].push(root);
            }
            unread.push(signal);
        }
        self.remove_dangling(unread);
    }

    fn unhook(&mut self, signal: usize, lut: &Lut, unread: &mut SmallVec<[usize; 16]>) {
        for &input in lut.inputs() {
            let readers = &mut self.readers[input as usize];
            if let Some(at) = readers.iter().position(|&reader| reader as usize == signal) {
                readers.swap_remove(at);
            }
            unread.push(input as usize);
        }
    }

    /// Removes those of `suspects` that nothing reads, and then what only they read.
    fn remove_dangling(&mut self, mut suspects: SmallVec<[usize; 16]>) {
        while let Some(signal) = suspects.pop() {
            let is_pinned = signal < self.inputs + self.primary;
            if is_pinned || self.uses(signal) > 0 || !has(&self.live, signal) {
                continue;
            }
            put(&mut self.live, signal, false);
            if signal >= self.sources {
                self.size -= 1;
                self.unhook(signal, &self.luts[signal].clone(), &mut suspects);
            } else if let Operand::FlipFlop(root) = Operand::numbered(signal as u32, self.inputs)
                && let Some(driver) = self.roots[root].take()
            {
                self.drives[driver as usize].retain(|it| *it as usize != root);
                suspects.push(driver as usize);
            }
        }
    }

    pub fn uses(&self, signal: usize) -> usize {
        self.readers[signal].len() + self.drives[signal].len()
    }

    /// Whether a signal has a single reader, and would be removed without it.
    pub fn has_one_reader(&self, signal: u32) -> bool {
        signal as usize >= self.inputs + self.primary && self.uses(signal as usize) == 1
    }

    pub fn relevel(&mut self, signal: usize) {
        let below = self.luts[signal].inputs().iter().map(|&input| self.levels[input as usize]);
        let level = below.max().unwrap_or(0) + 1;
        put(&mut self.by_level[self.levels[signal]], signal, false);
        put(&mut self.by_level[level], signal, true);
        self.levels[signal] = level;
        let inputs = self.luts[signal].inputs().iter();
        self.marks[signal] = inputs.fold(0, |marks, &input| marks | self.marks[input as usize]);
    }

    /// The live signals below a level.
    pub fn below(&self, level: usize, signals: &mut Vec<u64>) {
        signals.clear();
        signals.extend(self.live.iter().enumerate().map(|(word, live)| {
            (0..level).fold(0, |all, level| all | self.by_level[level][word]) & live
        }));
    }

    /// The transitive fanout of a signal, itself included, as (level, signal) in order and as a
    /// set.
    pub fn cone(&self, signal: usize, cone: &mut Vec<(usize, usize)>, inside: &mut [u64]) {
        inside.fill(0);
        put(inside, signal, true);
        cone.clear();
        cone.push((self.levels[signal], signal));
        let mut done = 0;
        while let Some(&(_, signal)) = cone.get(done) {
            done += 1;
            for reader in self.readers[signal].iter().map(|&reader| reader as usize) {
                if !has(inside, reader) {
                    put(inside, reader, true);
                    cone.push((self.levels[reader], reader));
                }
            }
        }
        cone.sort_unstable();
    }
}
