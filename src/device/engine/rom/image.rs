//! From a plan to the words of the memory and the logic around it.

use super::super::bits::Ternary;
use super::super::fabric::Fabric;
use super::super::gates::Entrant;
use super::super::network::{Lut, Network};
use super::super::pack::Packer;
use super::super::reduce::Reduced;
use super::super::table::Row;
use super::plan::{Plan, Reset, subsets};
use super::selector::{Showing, selector, selector_bits, steering};
use super::stored::Stored;

/// A machine whose only flip-flops are the word that a memory has read.
pub struct Image {
    pub address_bits: usize,
    pub word_bits: usize,
    /// The words that are not 0 by address, each as its 1s. Reset leads to the word 0.
    pub words: Vec<(usize, Vec<u32>)>,
    /// The sources are the table's inputs, the reset and the word. The roots are the table's
    /// shown outputs as they are in this cycle, then the address.
    pub network: Network,
}

/// A word before its bits are shared has a field for each root of the gates' logic, which holds
/// that flip-flop, and then the steering bits.
pub struct Layout<'a> {
    pub machine: &'a Reduced,
    pub supports: &'a [Vec<u32>],
    /// The logic of the outputs that are not registered.
    pub gates: &'a Entrant,
    pub plan: &'a Plan,
    pub bases: Vec<usize>,
}

impl Layout<'_> {
    /// The plain image, and one with a block RAM less if a few LUTs can stand in for that.
    pub fn images(&self, fabric: &Fabric) -> impl Iterator<Item = Image> {
        let (plan, table) = (self.plan, &self.machine.table);
        let roots = &self.gates.network().roots;
        let width = roots.len() + plan.steering_bits();
        let (addresses, words): (Vec<usize>, Vec<Ternary>) = self.words(width).into_iter().unzip();
        let is_tested =
            |field| self.supports.iter().flatten().any(|&it| it == table.feedback(field));
        let is_read = |field| roots.get(field) != Some(&None) || is_tested(field);
        let reset = self.word(Some(0), &table.reset_values(), width);
        let whole = Stored::new(&words, &reset, (0..width).map(is_read));
        let rams = |bits| fabric.rams(plan.address_bits, bits);
        let narrower =
            (1..whole.bits.len()).rev().find(|&bits| rams(bits) < rams(whole.bits.len()));
        let thinned = narrower.and_then(|bits| {
            whole.thinned(bits, fabric.lut_inputs, |field| table.follows_state(field))
        });
        [whole].into_iter().chain(thinned).map(move |stored| self.image(&stored, &addresses))
    }

    fn image(&self, stored: &Stored, addresses: &[usize]) -> Image {
        let (network, flipped) = self.logic(stored);
        let word = |(at, address): (usize, &usize)| {
            let ones =
                stored.bits.iter().zip(0..).filter(|(values, _)| values.get(at) == Some(true));
            (address ^ flipped, ones.map(|(_, bit)| bit).collect())
        };
        let mut words: Vec<(usize, Vec<u32>)> = addresses.iter().enumerate().map(word).collect();
        words.retain(|(_, ones)| !ones.is_empty());
        words.sort_unstable();
        Image { address_bits: self.plan.address_bits, word_bits: stored.bits.len(), words, network }
    }

    /// The word that is read on entering a class with these registered outputs.
    fn word(&self, class: Option<usize>, outputs: &Ternary, width: usize) -> Ternary {
        let mut word = Ternary::of(width, outputs.fixed());
        let Some(class) = class else { return word };
        let steered = self.plan.selectors.iter().enumerate().flat_map(|(at, shows)| {
            let shown = self.plan.shown[class].iter().find(|it| it.0 == at);
            let position = shown.and_then(|shown| shows.iter().position(|&it| it == shown.1));
            let constant = Showing::Constant(self.bases[class] >> at & 1 == 1);
            let code = steering(shows.len(), position.map_or(constant, Showing::Variable));
            (0..selector_bits(shows.len())).map(move |bit| code >> bit & 1 == 1)
        });
        for (at, value) in self.gates.codes.of[class].iter().copied().chain(steered).enumerate() {
            word.set(self.machine.table.outputs.len() + at, Some(value));
        }
        word
    }

    fn words(&self, width: usize) -> Vec<(usize, Ternary)> {
        let (plan, table) = (self.plan, &self.machine.table);
        let mut words = Vec::new();
        for (class, rows) in self.machine.classes.iter().enumerate() {
            let direct =
                plan.direct.iter().enumerate().map(|(at, &it)| (plan.selectors.len() + at, it));
            let mut shown: Vec<(usize, u32)> =
                plan.shown[class].iter().copied().chain(direct).collect();
            let mask = shown.iter().map(|it| 1 << it.0).sum();
            shown.retain(|(_, variable)| self.supports[class].contains(variable));
            for offset in subsets(mask) {
                let applies = |row: &&Row| {
                    shown.iter().all(|&(bit, it)| row.when.get(it) != Some(offset >> bit & 1 == 0))
                };
                let (mut next, mut outputs) = (None, Ternary::free(table.outputs.len()));
                for row in rows.iter().filter(applies) {
                    next = next.or(row.next);
                    outputs.narrow(&table.registered(&row.outputs));
                }
                words.push((self.bases[class] | offset, self.word(next, &outputs, width)));
            }
        }
        words
    }

    /// Also gives the address bits that are inverted to save an inverter.
    fn logic(&self, stored: &Stored) -> (Network, usize) {
        let (plan, table, gates) = (self.plan, &self.machine.table, self.gates.network());
        let first_bit = table.inputs + 1;
        let sources = first_bit + stored.bits.len();
        let mut packer = Packer::new(sources, self.gates.rewirer.bounds.lut_inputs);
        let field = |field: &Lut| {
            let field = field.renamed(|bit| first_bit as u32 + bit);
            if field.inputs().len() > 1 { packer.placed(field) } else { field }
        };
        let fields: Vec<Lut> = stored.fields.iter().map(field).collect();
        let reset = Lut::literal(table.inputs as u32, true);
        let inputs = (0..table.inputs as u32).map(|input| Lut::literal(input, true));
        let (flip_flops, mut steering) = fields.split_at(gates.roots.len());
        let signals = packer.copy(gates, inputs.chain(flip_flops.iter().copied()).collect());
        let output = |at: usize| match table.outputs[at].reset() {
            Some(_) => Some(flip_flops[at]),
            None => gates.roots[at].map(|signal| signals[signal as usize]),
        };
        let variables = |variables: &[u32]| {
            variables.iter().map(|&it| signals[it as usize]).collect::<Vec<_>>()
        };
        let mut address = Vec::new();
        for (at, shows) in plan.selectors.iter().enumerate() {
            let own;
            (own, steering) = steering.split_at(selector_bits(shows.len()));
            let bit = selector(&mut packer, own, &variables(shows));
            address.push(if plan.is_forced(at) { packer.any(vec![reset, bit]) } else { bit });
        }
        address.extend(variables(&plan.direct));
        address.extend((plan.reset == Reset::OwnBit).then_some(reset));
        let mut flipped = 0;
        for (at, bit) in
            address.iter_mut().enumerate().filter(|(_, bit)| (!**bit).copied().is_some())
        {
            *bit = !*bit;
            flipped |= 1 << at;
        }
        let roots: Vec<_> =
            (0..table.shown).map(output).chain(address.into_iter().map(Some)).collect();
        let network = packer.finish(&roots);
        (network.swept(sources, roots.len()), flipped)
    }
}
