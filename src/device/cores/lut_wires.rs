//! Writes a LUT network as wires of a module, in such a way that a synthesis tool keeps the
//! mapping.

use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::{Item, Module, NetKind};
use crate::device::fsm::{Lut, LutNetwork};

/// Gives the network's roots.
///
/// Synthesis maps for speed first, and would spend up to 45 % more LUTs on this logic. So a
/// LUT that feeds another stands behind a boundary.
pub fn add_network(
    module: &mut Module,
    network: &LutNetwork,
    sources: Vec<Expr>,
) -> Vec<Option<Expr>> {
    let mut feeds_another = vec![false; sources.len() + network.luts.len()];
    for &input in network.luts.iter().flat_map(Lut::inputs) {
        feeds_another[input as usize] = true;
    }
    let mut signals = sources;
    if network.size() > 0 {
        module.heading("Logic: one LUT a line.");
    }
    for (number, lut) in network.luts.iter().enumerate() {
        let value = expression(lut, &signals);
        if !lut.takes_a_lut() {
            signals.push(value);
            continue;
        }
        let mut target = module.wire(&format!("lut{number}"), None, value);
        if feeds_another[signals.len()] {
            target = behind_boundary(module, target, &format!("n{number}"));
        }
        signals.push(target.into());
    }
    network.roots.iter().map(|root| root.map(|signal| signals[signal as usize].clone())).collect()
}

pub fn behind_boundary(module: &mut Module, source: NetId, name: &str) -> NetId {
    let target = module.net(NetKind::Wire, name, None);
    module.add(Item::Boundary { target, source });
    target
}

/// The Shannon expansion of a LUT, in gates. It avoids `?:`, from which synthesis would infer
/// enable and reset pins, each with a LUT of its own.
fn expression(lut: &Lut, signals: &[Expr]) -> Expr {
    let cofactors = |input| [false, true].map(|value| lut.cofactor(input, value));
    let splits = lut.inputs().iter().map(|&input| (input, cofactors(input)));
    let left = |[low, high]: &[Lut; 2]| {
        low.inputs().len() + if *low == !*high { 0 } else { high.inputs().len() }
    };
    let Some((input, [low, high])) = splits.min_by_key(|(_, halves)| left(halves)) else {
        return Expr::Level(lut.table & 1 == 1);
    };
    let (select, if_low) = (signals[input as usize].clone(), expression(&low, signals));
    if low == !high {
        return select.xor(if_low);
    }
    let if_high = expression(&high, signals);
    match (&if_low, &if_high) {
        (Expr::Level(true), _) => Expr::any([!select, if_high]),
        (_, Expr::Level(true)) => Expr::any([select, if_low]),
        _ => Expr::any([Expr::all([select.clone(), if_high]), Expr::all([!select, if_low])]),
    }
}
