//! An address bit that shows 0, 1 or one of some variables, as bits of the word tell it.
//!
//! A few variables pass through a chain of stages, each a LUT with two of them. The lowest steering
//! bit enters the chain, and the one stage that is switched on takes it to choose between its two.
//! More variables, for which a chain would be slow, go through a tree.

use super::super::network::Lut;
use super::super::pack::Packer;
use crate::logic::bits_for;

const LONGEST_CHAIN: usize = 6;

#[derive(Clone, Copy)]
pub enum Showing {
    Constant(bool),
    /// The variable at this position.
    Variable(usize),
}

pub fn selector_bits(variables: usize) -> usize {
    if variables <= LONGEST_CHAIN {
        1 + variables.div_ceil(2)
    } else {
        bits_for(variables + 2) as usize
    }
}

/// Roughly.
pub fn selector_luts(variables: usize) -> usize {
    if variables <= LONGEST_CHAIN { variables.div_ceil(2) } else { (2 * variables).div_ceil(3) }
}

/// What the steering bits must be.
pub fn steering(variables: usize, showing: Showing) -> usize {
    match showing {
        Showing::Constant(value) if variables <= LONGEST_CHAIN => usize::from(value),
        Showing::Constant(value) => variables + usize::from(value),
        Showing::Variable(at) if variables <= LONGEST_CHAIN => (at % 2) | 2 << (at / 2),
        Showing::Variable(at) => at,
    }
}

pub fn selector(packer: &mut Packer, steering: &[Lut], variables: &[Lut]) -> Lut {
    if variables.len() <= LONGEST_CHAIN {
        let stages = variables.chunks(2).zip(&steering[1..]);
        return stages.fold(steering[0], |value, (pair, &is_on)| stage(packer, is_on, value, pair));
    }
    let mut options = [variables, &[Lut::constant(false), Lut::constant(true)]].concat();
    for bits in steering.chunks(2) {
        let choose = |four: &[Lut]| match four.split_at_checked(2) {
            None => four[0],
            Some((low, [])) => packer.choice(bits[0], low[0], low[1]),
            Some((low, high)) => {
                let first = stage(packer, !bits[1], bits[0], low);
                stage(packer, bits[1], first, high)
            }
        };
        options = options.chunks(4).map(choose).collect();
    }
    options[0]
}

/// `value` itself, or if `is_on`, the one of the pair that it picks.
fn stage(packer: &mut Packer, is_on: Lut, value: Lut, pair: &[Lut]) -> Lut {
    match *pair {
        [low, high] => packer.function(0b1110_1100_0110_0100, &[is_on, value, low, high]),
        _ => packer.choice(is_on, value, pair[0]),
    }
}
