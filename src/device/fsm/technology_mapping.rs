//! Technology mapping to LUTs by bin packing, after Chortle-crf (Francis, Rose and Vranesic, 1991),
//! with structural hashing, and algebraic factoring of sums of products by their commonest literal.
//!
//! A function is passed around as an *open* LUT, which is not yet in the network and can absorb
//! more gates. It is *closed*, and becomes a signal, only when the next gate would give it too many
//! inputs. With four inputs, `a & b | c & d | e` stays open up to `a & b | c & d`, and takes two
//! LUTs.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::lut_network::{Lut, LutNetwork};
use super::two_level::{Implicant, SumOfProducts};
use crate::logic::Literal;

/// Packing is quadratic, so wider gates are split first.
const WIDEST_GATE: usize = 48;
/// Factoring stops at this depth.
const DEEPEST_FACTOR: usize = 12;
const AND: u64 = 0b1000;
const OR: u64 = 0b1110;

pub struct LutMapper {
    lut_inputs: usize,
    network: LutNetwork,
    /// By signal, its depth in LUTs.
    levels: Vec<usize>,
    /// The structural hash table.
    known: FxHashMap<Lut, u32>,
}

impl LutMapper {
    pub fn new(sources: usize, lut_inputs: usize) -> Self {
        let network = LutNetwork { sources, luts: Vec::new(), roots: Vec::new() };
        Self { lut_inputs, network, levels: vec![0; sources], known: FxHashMap::default() }
    }

    pub fn finish(mut self, roots: &[Option<Lut>]) -> LutNetwork {
        self.network.roots = roots.iter().map(|root| root.map(|lut| self.place(lut))).collect();
        self.network
    }

    /// The same network without constants, wires and inverters inside, and with no LUT twice.
    pub fn tidied(network: &LutNetwork, lut_inputs: usize) -> LutNetwork {
        let mut mapper = Self::new(network.sources, lut_inputs);
        let sources = (0..network.sources as u32).map(|source| Lut::literal(source, true));
        let signals = mapper.copy(network, sources.collect());
        let roots = network.roots.iter().map(|root| root.map(|it| signals[it as usize]));
        mapper.finish(&roots.collect::<Vec<_>>())
    }

    /// Adds the LUTs of a network, with `signals` (constants or literals) for its sources. Returns
    /// all its signals.
    pub fn copy(&mut self, network: &LutNetwork, mut signals: Vec<Lut>) -> Vec<Lut> {
        for lut in &network.luts {
            let parts: Vec<Lut> = lut.inputs().iter().map(|&it| signals[it as usize]).collect();
            let whole = lut.compose(&parts);
            let is_trivial = whole.inputs().len() < 2;
            signals.push(if is_trivial { whole } else { self.placed(whole) });
        }
        signals
    }

    /// The output of something that is no LUT. It stands in the network as a constant.
    pub fn black_box(&mut self) -> Lut {
        self.levels.push(0);
        self.network.luts.push(Lut::constant(false));
        Lut::literal(self.levels.len() as u32 - 1, true)
    }

    /// Closes a LUT, and returns its signal.
    pub fn place(&mut self, lut: Lut) -> u32 {
        if let Some(signal) = lut.copied().or_else(|| self.known.get(&lut).copied()) {
            return signal;
        }
        let signal = self.levels.len() as u32;
        self.levels.push(self.level(&lut) + 1);
        self.network.luts.push(lut);
        self.known.insert(lut, signal);
        signal
    }

    /// Closes a LUT in its own polarity, and returns the literal of its signal.
    pub fn placed(&mut self, lut: Lut) -> Lut {
        Lut::literal(self.place(lut), true)
    }

    /// Closes a LUT in either polarity, and returns the literal that equals it.
    pub fn closed(&mut self, lut: Lut) -> Lut {
        if lut.inputs().len() < 2 {
            return lut;
        }
        // A function and its inverse share one LUT.
        let is_inverted = lut.table & 1 == 1;
        Lut::literal(self.place(if is_inverted { !lut } else { lut }), !is_inverted)
    }

    fn level(&self, lut: &Lut) -> usize {
        lut.inputs().iter().map(|&input| self.levels[input as usize]).max().unwrap_or(0)
    }

    /// Any function of at most as many parts as a LUT has inputs.
    pub fn function(&mut self, table: u64, parts: &[Lut]) -> Lut {
        let mut parts = parts.to_vec();
        while joint_inputs(&parts) > self.lut_inputs
            && let Some(widest) = (0..parts.len()).max_by_key(|&at| parts[at].inputs().len())
        {
            parts[widest] = self.closed(parts[widest]);
        }
        Lut::new(&[0, 1, 2, 3, 4, 5][..parts.len()], table).compose(&parts)
    }

    /// `high` if `select` is 1, else `low`.
    pub fn choice(&mut self, select: Lut, low: Lut, high: Lut) -> Lut {
        self.function(0b1110_0100, &[select, low, high])
    }

    pub fn and(&mut self, one: Lut, other: Lut) -> Lut {
        self.function(AND, &[one, other])
    }

    pub fn all(&mut self, parts: Vec<Lut>) -> Lut {
        self.gate(AND, parts)
    }

    pub fn any(&mut self, parts: Vec<Lut>) -> Lut {
        self.gate(OR, parts)
    }

    fn gate(&mut self, gate: u64, mut parts: Vec<Lut>) -> Lut {
        while parts.len() > WIDEST_GATE {
            let groups = parts.chunks(WIDEST_GATE);
            parts = groups.map(|group| self.narrow_gate(gate, group.to_vec())).collect();
        }
        self.narrow_gate(gate, parts)
    }

    /// The shallowest parts are joined first, which keeps the tree balanced.
    fn narrow_gate(&mut self, gate: u64, mut parts: Vec<Lut>) -> Lut {
        loop {
            parts.sort_by_cached_key(|part| (self.level(part), Reverse(part.inputs().len())));
            if parts.len() < 2 {
                return parts.pop().unwrap_or(Lut::constant(gate == AND));
            }
            let first = parts.remove(0);
            let fits = parts.iter().enumerate().filter_map(|(at, part)| {
                let joint = joint_inputs(&[first, *part]);
                let shared = first.inputs().len() + part.inputs().len() - joint;
                (joint <= self.lut_inputs).then_some((self.level(part), Reverse(shared), at))
            });
            let partner = fits.min().map(|(_, _, at)| at);
            let joined = match partner {
                Some(at) => self.function(gate, &[first, parts.remove(at)]),
                None if first.inputs().len() < 2 => self.function(gate, &[first, parts.remove(0)]),
                None => self.closed(first),
            };
            parts.push(joined);
        }
    }

    /// Factors and maps a cover. The literal that is factored out first is the one whose number of
    /// occurrences times `weight` is greatest.
    pub fn sum(&mut self, sum: &SumOfProducts, weight: &impl Fn(Literal) -> usize) -> Lut {
        let lut = self.factored(sum.products.clone(), weight, DEEPEST_FACTOR);
        if sum.value { lut } else { !lut }
    }

    fn factored(
        &mut self,
        mut products: Vec<Implicant>,
        weight: &impl Fn(Literal) -> usize,
        depth: usize,
    ) -> Lut {
        let literal = |it: &Literal| Lut::literal(it.variable(), it.value());
        let mut terms = Vec::new();
        while depth > 0
            && let Some(commonest) = commonest(&products, weight)
        {
            let (mut inside, outside): (Vec<_>, _) =
                products.into_iter().partition(|product| product.contains(&commonest));
            let mut shared = inside[0].clone();
            shared.retain(|it| inside.iter().all(|product| product.contains(it)));
            inside.iter_mut().for_each(|product| product.retain(|it| !shared.contains(it)));
            let rest = self.factored(inside, weight, depth - 1);
            terms.push(self.all(shared.iter().map(literal).chain([rest]).collect()));
            products = outside;
        }
        for product in products {
            terms.push(self.all(product.iter().map(literal).collect()));
        }
        self.any(terms)
    }
}

fn joint_inputs(parts: &[Lut]) -> usize {
    let is_new = |at: usize, input| parts[..at].iter().all(|it| !it.inputs().contains(input));
    let new = |at: usize| parts[at].inputs().iter().filter(|input| is_new(at, input)).count();
    (0..parts.len()).map(new).sum()
}

/// The best literal to factor out, if any stands in two products.
fn commonest(products: &[Implicant], weight: &impl Fn(Literal) -> usize) -> Option<Literal> {
    let mut literals: Vec<Literal> = products.iter().flatten().copied().collect();
    literals.sort_unstable();
    let repeated = literals.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
    repeated.max_by_key(|run| run.len() * weight(run[0])).map(|run| run[0])
}
