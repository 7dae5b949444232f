//! Builds the contents of the block RAM and the LUTs around it, from an address plan.

use super::super::{
    Fabric, Lut, LutCandidate, LutMapper, LutNetwork, Operand, ReducedFsm, TableRow, Ternary,
};
use super::address_plan::{AddressPlan, subsets};
use super::input_encoding::Addressed;
use super::multiplexer::{Selected, select, selector, selector_bits};
use super::word_packing::PackedWords;

/// A machine whose only flip-flops are the word that a memory has read.
pub struct RamImage {
    pub address_bits: usize,
    pub word_bits: usize,
    /// The words that are not 0 by address, each as its 1s. Reset leads to the word 0.
    pub words: Vec<(usize, Vec<u32>)>,
    /// The sources are the table's inputs, the reset and the word. The roots are the table's
    /// shown outputs as they are in this cycle, then the address.
    pub network: LutNetwork,
}

/// A placed plan. Before packing, a word has a one-bit field for the flip-flop of each root of
/// `gates`, and then the select bits.
pub struct RamLayout<'a> {
    pub machine: &'a ReducedFsm,
    pub addressed: &'a Addressed,
    /// The logic of the outputs that are not registered.
    pub gates: &'a LutCandidate,
    pub plan: &'a AddressPlan,
    /// By class, its base address.
    pub bases: Vec<usize>,
}

impl RamLayout<'_> {
    /// The plain image, and one with a block RAM less if a few LUTs can decode the missing bits.
    pub fn images(&self, fabric: &Fabric) -> impl Iterator<Item = RamImage> {
        let (plan, table) = (self.plan, &self.machine.table);
        let roots = &self.gates.network().roots;
        let width = roots.len() + plan.select_bits();
        let (addresses, words): (Vec<usize>, Vec<Ternary>) = self.words(width).into_iter().unzip();
        let variable = |field| Operand::FlipFlop(field).number(table.inputs);
        let is_tested =
            |field| self.addressed.supports.iter().any(|it| it.contains(&variable(field)));
        let is_read = |field| roots.get(field) != Some(&None) || is_tested(field);
        let reset = self.word(Some(0), &table.reset_values(), width);
        let whole = PackedWords::new(&words, &reset, (0..width).map(is_read));
        let rams = |bits| fabric.rams(plan.address_bits, bits);
        let narrower =
            (1..whole.bits.len()).rev().find(|&bits| rams(bits) < rams(whole.bits.len()));
        let narrowed = narrower.and_then(|bits| {
            whole.narrowed(bits, fabric.lut_inputs, |field| table.follows_state(field))
        });
        [whole].into_iter().chain(narrowed).map(move |stored| self.image(&stored, &addresses))
    }

    fn image(&self, stored: &PackedWords, addresses: &[usize]) -> RamImage {
        let (network, flipped) = self.logic(stored);
        let word = |(at, address): (usize, &usize)| {
            let ones =
                stored.bits.iter().zip(0..).filter(|(values, _)| values.get(at) == Some(true));
            (address ^ flipped, ones.map(|(_, bit)| bit).collect())
        };
        let mut words: Vec<(usize, Vec<u32>)> = addresses.iter().enumerate().map(word).collect();
        words.retain(|(_, ones)| !ones.is_empty());
        words.sort_unstable();
        RamImage {
            address_bits: self.plan.address_bits,
            word_bits: stored.bits.len(),
            words,
            network,
        }
    }

    /// The word that is read on entering a class with these registered outputs.
    fn word(&self, class: Option<usize>, outputs: &Ternary, width: usize) -> Ternary {
        let mut word = Ternary::of(width, outputs.fixed());
        let Some(class) = class else { return word };
        let selects = self.plan.selectors.iter().enumerate().flat_map(|(at, shows)| {
            let shown = self.plan.shown[class].iter().find(|it| it.0 == at);
            let position = shown.and_then(|shown| shows.iter().position(|&it| it == shown.1));
            let constant = Selected::Constant(self.bases[class] >> at & 1 == 1);
            let code = select(shows.len(), position.map_or(constant, Selected::Variable));
            (0..selector_bits(shows.len())).map(move |bit| code >> bit & 1 == 1)
        });
        for (at, value) in self.gates.codes.of[class].iter().copied().chain(selects).enumerate() {
            word.set(self.machine.table.outputs.len() + at, Some(value));
        }
        word
    }

    /// The address and the fields of every word in use.
    fn words(&self, width: usize) -> Vec<(usize, Ternary)> {
        let (plan, table) = (self.plan, &self.machine.table);
        let mut words = Vec::new();
        for (class, rows) in self.addressed.rows.iter().enumerate() {
            let direct =
                plan.direct.iter().enumerate().map(|(at, &it)| (plan.selectors.len() + at, it));
            let mut shown: Vec<(usize, u32)> =
                plan.shown[class].iter().copied().chain(direct).collect();
            let mask = shown.iter().map(|it| 1 << it.0).sum();
            shown.retain(|(_, variable)| self.addressed.supports[class].contains(variable));
            for offset in subsets(mask) {
                let applies = |row: &&TableRow| {
                    shown.iter().all(|&(bit, it)| row.when.get(it) != Some(offset >> bit & 1 == 0))
                };
                let (mut next, mut outputs) = (None, Ternary::free(table.outputs.len()));
                for row in rows.iter().filter(applies) {
                    next = next.or(row.next);
                    outputs.narrow(&row.outputs);
                }
                words.push((self.bases[class] | offset, self.word(next, &outputs, width)));
            }
        }
        words
    }

    /// The logic of the outputs and the address. Also returns the address bits that are left
    /// inverted, with the words moved to match, to save an inverter.
    fn logic(&self, stored: &PackedWords) -> (LutNetwork, usize) {
        let (plan, table, gates) = (self.plan, &self.machine.table, self.gates.network());
        let first_bit = table.inputs + 1;
        let sources = first_bit + stored.bits.len();
        let mut mapper = LutMapper::new(sources, self.gates.resub.bounds.lut_inputs);
        let field = |field: &Lut| {
            let field = field.renamed(|bit| first_bit as u32 + bit);
            if field.inputs().len() > 1 { mapper.placed(field) } else { field }
        };
        let fields: Vec<Lut> = stored.fields.iter().map(field).collect();
        let reset = Lut::literal(table.inputs as u32, true);
        let inputs = (0..table.inputs as u32).map(|input| Lut::literal(input, true));
        let (flip_flops, mut select) = fields.split_at(gates.roots.len());
        let signals = mapper.copy(gates, inputs.chain(flip_flops.iter().copied()).collect());
        let output = |at: usize| match table.outputs[at].reset() {
            Some(_) => Some(flip_flops[at]),
            None => gates.roots[at].map(|signal| signals[signal as usize]),
        };
        let operands = &signals[..table.inputs + table.outputs.len()];
        let mut by_variable = operands.to_vec();
        for encoder in &self.addressed.encoders {
            let mut sources = operands.to_vec();
            sources.resize(encoder.sources, Lut::constant(false));
            let signals = mapper.copy(encoder, sources);
            by_variable.extend(encoder.roots.iter().flatten().map(|&it| signals[it as usize]));
        }
        let variables = |variables: &[u32]| {
            variables.iter().map(|&it| by_variable[it as usize]).collect::<Vec<_>>()
        };
        let mut address = Vec::new();
        for shows in &plan.selectors {
            let own;
            (own, select) = select.split_at(selector_bits(shows.len()));
            let bit = selector(&mut mapper, own, &variables(shows));
            address.push(if plan.resets { mapper.any(vec![reset, bit]) } else { bit });
        }
        address.extend(variables(&plan.direct));

        let mut flipped = 0;
        for (at, bit) in address.iter_mut().enumerate() {
            if (!*bit).copied().is_some() {
                *bit = !*bit;
                flipped |= 1 << at;
            }
        }
        let roots: Vec<_> =
            (0..table.primary).map(output).chain(address.into_iter().map(Some)).collect();
        let network = mapper.finish(&roots);
        (network.swept(sources, roots.len()), flipped)
    }
}
