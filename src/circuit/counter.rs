//! The incrementer of a counter, as half adders in gates or as an adder.

use super::expr::{Expr, NetId};
use super::module::{Module, NetKind};

/// The widths up to which gates take fewer LUTs than an adder, measured on an iCE40. Flip-flops
/// with an asynchronous reset have no pin left to clear them, and gates absorb that too.
const WIDEST_IN_GATES: u32 = 4;
const WIDEST_IN_GATES_IF_ASYNC: u32 = 32;

/// The bits that one carry gate reads, before it gets a name.
const CARRY_SPAN: usize = 8;

pub fn plus_one(module: &mut Module, net: NetId) -> Expr {
    let is_async = module.clocking.async_reset.is_some();
    let width = module[net].width.unwrap_or(1);
    if width > if is_async { WIDEST_IN_GATES_IF_ASYNC } else { WIDEST_IN_GATES } {
        return Expr::Increment(net);
    }
    in_gates(module, &format!("{}_plus_1", module[net].name), net, width).into()
}

/// A new wire: the vector with one added to its lowest `counting` bits.
pub fn in_gates(module: &mut Module, name: &str, net: NetId, counting: u32) -> NetId {
    let width = module[net].width.unwrap_or(1);
    let counted = module.net(NetKind::Wire, name, Some(width));
    let mut lower = Vec::new();
    for bit in 0..counting {
        let mut carry = Expr::all(lower.iter().rev().cloned());
        if lower.len() == CARRY_SPAN {
            carry = module.named("carry", carry);
            lower = vec![carry.clone()];
        }
        module.assign(Expr::Bit(counted, bit), Expr::Bit(net, bit).xor(carry));
        lower.push(Expr::Bit(net, bit));
    }
    if counting < width {
        let [target, value] = [counted, net].map(|net| Expr::Slice(net, counting..width));
        module.assign(target, value);
    }
    counted
}
