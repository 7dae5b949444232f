//! Combinational networks of look-up tables (LUTs), each a truth table of up to six inputs.

use super::bits::broadcast;
use super::state_table::Operand;

/// The most inputs that a LUT of any family has.
pub const WIDEST: usize = 6;
/// The truth table of each input by itself.
const PROJECTIONS: [u64; WIDEST] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A function of a few signals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lut {
    inputs: [u32; WIDEST],
    len: u8,
    /// Bit `n` is the value when input `i` is bit `i` of `n`. The table repeats up to 64 bits.
    pub table: u64,
}

/// The signals are the sources, then the LUTs, each of which reads only earlier signals.
#[derive(Clone, Debug)]
pub struct LutNetwork {
    pub sources: usize,
    pub luts: Vec<Lut>,
    /// `None` for a root that nothing needs.
    pub roots: Vec<Option<u32>>,
}

impl Lut {
    /// Only the first `2^inputs` bits of the table count.
    pub fn new(signals: &[u32], mut table: u64) -> Self {
        let mut inputs = [0; WIDEST];
        inputs[..signals.len()].copy_from_slice(signals);
        for (input, projection) in PROJECTIONS.iter().enumerate().skip(signals.len()) {
            table = table & !projection | (table & !projection) << (1 << input);
        }
        Self { inputs, len: signals.len() as u8, table }
    }

    pub fn constant(value: bool) -> Self {
        Self::new(&[], u64::from(value))
    }

    /// 1 when the signal has `value`.
    pub fn literal(signal: u32, value: bool) -> Self {
        Self::new(&[signal], 1 << u32::from(value))
    }

    #[inline]
    pub fn inputs(&self) -> &[u32] {
        &self.inputs[..self.len as usize]
    }

    pub fn as_constant(&self) -> Option<bool> {
        (self.len == 0).then_some(self.table & 1 == 1)
    }

    /// If this LUT is a buffer, its input.
    pub fn copied(&self) -> Option<u32> {
        (self.len == 1 && self.table == PROJECTIONS[0]).then_some(self.inputs[0])
    }

    /// Whether it takes a LUT of the device, which a constant or a wire does not.
    pub fn takes_a_lut(&self) -> bool {
        self.len > 0 && self.copied().is_none()
    }

    pub fn renamed(mut self, rename: impl Fn(u32) -> u32) -> Self {
        self.inputs[..self.len as usize].iter_mut().for_each(|input| *input = rename(*input));
        self
    }

    /// The value on 64 patterns at once, from that of each input by its position.
    pub fn apply(&self, input: impl Fn(usize) -> u64) -> u64 {
        let mut level = [0; 1 << WIDEST];
        let mut size = 1 << self.len;
        (0..size).for_each(|row| level[row] = broadcast(self.table >> row & 1 == 1));
        for position in 0..self.len as usize {
            let select = input(position);
            size /= 2;
            for at in 0..size {
                level[at] = level[2 * at] & !select | level[2 * at + 1] & select;
            }
        }
        level[0]
    }

    /// The cofactor with respect to a signal.
    pub fn cofactor(&self, signal: u32, value: bool) -> Self {
        let part =
            |&it: &u32| if it == signal { Self::constant(value) } else { Self::literal(it, true) };
        self.compose(&self.inputs().iter().map(part).collect::<Vec<_>>())
    }

    /// Substitutes `parts` for this function's inputs. Together they have at most [`WIDEST`]
    /// inputs. The result has its inputs in order, and none that it does not depend on.
    pub fn compose(&self, parts: &[Lut]) -> Self {
        let mut signals: Vec<u32> = parts.iter().flat_map(Lut::inputs).copied().collect();
        signals.sort_unstable();
        signals.dedup();
        let over = |signals: &[u32]| {
            let value = |signal| signals.binary_search(&signal).map_or(0, |at| PROJECTIONS[at]);
            self.apply(|n| parts[n].apply(|position| value(parts[n].inputs[position])))
        };
        let table = over(&signals);
        let matters = |at: usize| (table ^ table >> (1 << at)) & !PROJECTIONS[at] != 0;
        let used: Vec<u32> =
            (0..signals.len()).filter(|&n| matters(n)).map(|n| signals[n]).collect();
        Self::new(&used, if used.len() == signals.len() { table } else { over(&used) })
    }
}

impl std::ops::Not for Lut {
    type Output = Self;

    fn not(self) -> Self {
        Self { table: !self.table, ..self }
    }
}

impl LutNetwork {
    /// The LUT that drives a signal; `None` for a source.
    pub fn lut(&self, signal: u32) -> Option<&Lut> {
        self.luts.get((signal as usize).checked_sub(self.sources)?)
    }

    /// The number of LUTs that it takes of a device.
    pub fn size(&self) -> usize {
        self.luts.iter().filter(|lut| lut.takes_a_lut()).count()
    }

    /// The most LUTs on a path from a source to a root.
    pub fn depth(&self) -> usize {
        self.levels().into_iter().max().unwrap_or(0)
    }

    /// By signal, the LUTs and roots that read it.
    pub fn fanouts(&self) -> Vec<usize> {
        let mut fanouts = vec![0; self.sources + self.luts.len()];
        for &signal in self.luts.iter().flat_map(Lut::inputs).chain(self.roots.iter().flatten()) {
            fanouts[signal as usize] += 1;
        }
        fanouts
    }

    /// By signal, the most LUTs on a path to it.
    pub fn levels(&self) -> Vec<usize> {
        let mut levels = vec![0; self.sources];
        for lut in &self.luts {
            let below = lut.inputs().iter().map(|&input| levels[input as usize]).max();
            levels.push(below.map_or(0, |below| below + 1));
        }
        levels
    }

    /// Sweep: keeps only what the first `primary` roots need, in this cycle or through flip-flops
    /// in a later one. The first `inputs` sources are primary inputs.
    pub fn swept(&self, inputs: usize, primary: usize) -> Self {
        let mut is_needed = vec![false; self.sources + self.luts.len()];
        let mut open: Vec<u32> = self.roots[..primary].iter().flatten().copied().collect();
        while let Some(signal) = open.pop() {
            if is_needed[signal as usize] {
                continue;
            }
            is_needed[signal as usize] = true;
            if let Some(lut) = self.lut(signal) {
                open.extend(lut.inputs());
            } else if let Operand::FlipFlop(root) = Operand::numbered(signal, inputs) {
                open.extend(self.roots.get(root).copied().flatten());
            }
        }
        let mut names: Vec<u32> = (0..self.sources as u32).collect();
        let mut luts = Vec::new();
        for (lut, &is_needed) in self.luts.iter().zip(&is_needed[self.sources..]) {
            names.push((self.sources + luts.len()) as u32);
            if is_needed {
                luts.push(lut.renamed(|input| names[input as usize]));
            }
        }
        let roots = self.roots.iter().enumerate().map(|(root, signal)| {
            signal
                .filter(|_| root < primary || is_needed[inputs + root])
                .map(|it| names[it as usize])
        });
        Self { sources: self.sources, luts, roots: roots.collect() }
    }
}
