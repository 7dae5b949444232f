//! The multiplexer of one address bit. Select bits from the RAM's word make it show 0, 1 or one of
//! its variables.
//!
//! A few variables pass through a chain of stages, each a four-input LUT with two of them. The
//! lowest select bit enters the chain, and the one stage that is switched on uses it to choose
//! between its two. More variables, for which a chain would be slow, go through a tree.

use super::super::{Lut, LutMapper};
use crate::logic::bits_for;

const LONGEST_CHAIN: usize = 6;

#[derive(Clone, Copy)]
pub enum Selected {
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

/// An estimate of the LUTs in a selector.
pub fn selector_luts(variables: usize) -> usize {
    if variables <= LONGEST_CHAIN { variables.div_ceil(2) } else { (2 * variables).div_ceil(3) }
}

/// The value of the select bits that makes a selector show this.
pub fn select(variables: usize, selected: Selected) -> usize {
    match selected {
        Selected::Constant(value) if variables <= LONGEST_CHAIN => usize::from(value),
        Selected::Constant(value) => variables + usize::from(value),
        Selected::Variable(at) if variables <= LONGEST_CHAIN => (at % 2) | 2 << (at / 2),
        Selected::Variable(at) => at,
    }
}

pub fn selector(mapper: &mut LutMapper, select: &[Lut], variables: &[Lut]) -> Lut {
    if variables.len() <= LONGEST_CHAIN {
        let stages = variables.chunks(2).zip(&select[1..]);
        return stages.fold(select[0], |value, (pair, &is_on)| stage(mapper, is_on, value, pair));
    }
    let mut options = [variables, &[Lut::constant(false), Lut::constant(true)]].concat();
    for bits in select.chunks(2) {
        let choose = |four: &[Lut]| match four.split_at_checked(2) {
            None => four[0],
            Some((low, [])) => mapper.choice(bits[0], low[0], low[1]),
            Some((low, high)) => {
                let first = stage(mapper, !bits[1], bits[0], low);
                stage(mapper, bits[1], first, high)
            }
        };
        options = options.chunks(4).map(choose).collect();
    }
    options[0]
}

/// `value` itself, or if `is_on`, the one of the pair that it picks.
fn stage(mapper: &mut LutMapper, is_on: Lut, value: Lut, pair: &[Lut]) -> Lut {
    match *pair {
        [low, high] => mapper.function(0b1110_1100_0110_0100, &[is_on, value, low, high]),
        _ => mapper.choice(is_on, value, pair[0]),
    }
}
