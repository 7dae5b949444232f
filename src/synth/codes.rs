//! Checks declared codes, and gives the least free codes to the rest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code_errors::Coded;
use crate::diagnostic::Diagnostics;
use crate::logic::{bit_string, bits_for};
use crate::lower::{Declaration, DeclaredCode};

/// The declared codes that are valid, by position.
pub struct FixedCodes {
    pub codes: Vec<Option<u64>>,
    pub width: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodesOf {
    Chains,
    Classes,
}

/// `owners` has each chain's or class's declaration. Their number and order mean something only
/// when `is_reliable`, since a faulty declaration changes them.
pub fn check<Member>(
    kind: CodesOf,
    owners: &[Option<&Declaration<Member>>],
    is_reliable: bool,
    diagnostics: &mut Diagnostics,
) -> FixedCodes {
    let noun = if kind == CodesOf::Chains { "chain" } else { "class" };
    let least = bits_for(owners.len());
    let mut fixed = FixedCodes { codes: vec![None; owners.len()], width: least };
    let mut coded: Vec<_> = (owners.iter().enumerate())
        .filter_map(|(position, owner)| owner.and_then(|it| Some((position, Coded::of(it)?))))
        .collect();
    coded.sort_unstable_by_key(|(_, it)| it.code.span);
    // The most common width is taken for the right one.
    let mut uses = FxHashMap::<u32, usize>::default();
    for (_, it) in &coded {
        *uses.entry(it.code.width).or_default() += 1;
    }
    let usual = (coded.iter().rev().map(|&(_, it)| it))
        .max_by_key(|it| (uses[&it.code.width], it.code.width >= least));
    let Some(usual) = usual else { return fixed };
    if usual.code.width < least {
        if is_reliable {
            diagnostics.push(usual.too_narrow(noun, owners.len()));
        }
        return fixed;
    }
    fixed.width = usual.code.width;
    let mut taken = FxHashMap::default();
    let mut may_report_zero = is_reliable;
    for (position, coded) in coded {
        let DeclaredCode { value, width, .. } = coded.code;
        if width != usual.code.width {
            diagnostics.push(coded.other_width(noun, usual));
        } else if kind == CodesOf::Chains && (value == 0) != (position == 0) {
            // `start` clears the address, so the first chain has code zero and no other may.
            if may_report_zero {
                diagnostics.push(coded.misplaced_zero());
                may_report_zero = false;
            }
        } else if let Some(&other) = taken.get(&value) {
            diagnostics.push(coded.equal_to(other));
        } else {
            taken.insert(value, coded);
            fixed.codes[position] = Some(value);
        }
    }
    fixed
}

/// Fills the gaps, in order, with the least codes that are free.
pub fn complete(codes: &[Option<u64>]) -> Vec<u64> {
    let taken: FxHashSet<u64> = codes.iter().flatten().copied().collect();
    let mut free = (0..).filter(|code| !taken.contains(code));
    codes.iter().filter_map(|code| code.or_else(|| free.next())).collect()
}

/// `α2 @001` as a declaration spells it. At width 0 there is no code, and the name may be empty.
pub fn with_code(name: &str, code: u64, width: u32) -> String {
    match width {
        0 => name.into(),
        _ => format!("{name} @{}", bit_string(code, width)).trim_start().into(),
    }
}
