//! Builds a multiplexer from alternatives that are each guarded by a cube.
//!
//! Where all cubes test one variable, the alternatives are split on it (Shannon expansion), which gives
//! back the decision tree that the cubes came from. What is left becomes a priority list. So
//! `a & b: 1`, `a & !b: 2`, `!a: 3` becomes `!a ? 3 : b ? 1 : 2`.

use super::expr::{Expr, Gate, NetId};
use super::module::{FAN_IN, Module, Mux, Noted};
use crate::logic::{Cube, Literal};

type Alternative = (Cube, Noted);

/// A new wire with the address of the row whose cube holds, or any value if none does.
///
/// There must be a row. Rows may overlap where their values agree or do not matter.
pub fn choose(
    module: &mut Module,
    name: &str,
    width: u32,
    rows: Vec<Alternative>,
    test: &dyn Fn(&Cube) -> Expr,
) -> NetId {
    MuxBuilder { module, width, test, part_name: format!("{name}_part") }.wire_for(name, rows)
}

struct MuxBuilder<'a> {
    module: &'a mut Module,
    width: u32,
    test: &'a dyn Fn(&Cube) -> Expr,
    part_name: String,
}

impl MuxBuilder<'_> {
    fn wire_for(&mut self, name: &str, rows: Vec<Alternative>) -> NetId {
        if rows.len() <= FAN_IN {
            let tree = self.tree(rows);
            return self.wire(name, tree);
        }
        // Only a fairly even split keeps the recursion shallow and the work near linear.
        let Some(split) = splitting_literal(&rows, rows.len() / 8) else {
            return self.sum_of_lists(name, &rows);
        };
        let part_name = self.part_name.clone();
        let (then, rest) = rows.into_iter().partition(|(cube, _)| cube.admits(split));
        let [then, otherwise] = [then, rest].map(|it| self.wire_for(&part_name, it));
        self.wire(name, Mux::two_way((self.test)(&Cube::of(split)), then, otherwise))
    }

    /// An OR of short priority lists, each of which gives 0 unless one of its rows holds.
    fn sum_of_lists(&mut self, name: &str, rows: &[Alternative]) -> NetId {
        let (part_name, width) = (self.part_name.clone(), self.width);
        let list = |group: &[Alternative]| {
            let list = self.list(group.to_vec(), Noted::plain(Expr::zeros(width)));
            self.module.mux(&part_name, Some(width), list)
        };
        let mut parts: Vec<NetId> = rows.chunks(FAN_IN).map(list).collect();
        while parts.len() > 1 {
            let name = if parts.len() <= FAN_IN { name } else { &part_name };
            let join = |group: &[NetId]| {
                let operands = group.iter().map(|&part| part.into()).collect();
                self.module.wire(name, Some(width), Expr::Gate(Gate::Or, operands))
            };
            parts = parts.chunks(FAN_IN).map(join).collect();
        }
        parts[0]
    }

    fn wire(&mut self, name: &str, choice: Mux) -> NetId {
        let wire = self.module.mux(name, Some(self.width), choice);
        self.module[wire].holds_address = true;
        wire
    }

    /// The decision tree of the rows, which takes fewer gates than their list.
    fn tree(&mut self, mut rows: Vec<Alternative>) -> Mux {
        let mut cases = Vec::new();
        while let Some(split) = splitting_literal(&rows, 1) {
            let (then, rest) = rows.into_iter().partition(|(cube, _)| cube.admits(split));
            cases.push(((self.test)(&Cube::of(split)), self.tree(then)));
            rows = rest;
        }
        for index in 0..rows.len() - 1 {
            rows[index].0 = distinguishing_literals(&rows[index].0, &rows[index + 1..]);
        }
        let (_, last) = rows.swap_remove(rows.len() - 1);
        let list = self.list(rows, last);
        cases.extend(list.cases);
        Mux { cases, otherwise: list.otherwise }
    }

    fn list(&mut self, rows: Vec<Alternative>, otherwise: Noted) -> Mux {
        let mut cases = Vec::new();
        for (cube, value) in rows {
            if cube.is_empty() {
                return Mux { cases, otherwise: value };
            }
            let test = self.module.share_prefix((self.test)(&cube));
            cases.push((self.module.limit_fan_in(test), value.into()));
        }
        Mux { cases, otherwise }
    }
}

/// A variable that every row tests, with at least `least` rows on either side. The literal is that
/// of the smaller side.
fn splitting_literal(rows: &[Alternative], least: usize) -> Option<Literal> {
    rows[0].0.literals().iter().find_map(|&literal| {
        let agrees =
            |(cube, _): &Alternative| Some(cube.get(literal.variable())? == literal.value());
        let alike = rows.iter().map(|row| agrees(row).map(usize::from)).sum::<Option<usize>>()?;
        let sides = [(alike, literal), (rows.len() - alike, literal.negated())];
        let (count, side) =
            sides.into_iter().min_by_key(|&(count, side)| (count, !side.value()))?;
        (count >= least).then_some(side)
    })
}

/// The literals of `cube` that tell it from the later rows; the earlier ones are ruled out already.
fn distinguishing_literals(cube: &Cube, later: &[Alternative]) -> Cube {
    if later.iter().any(|(other, _)| cube.intersects(other)) {
        return cube.clone();
    }
    cube.keeping(|literal| later.iter().any(|(other, _)| !other.admits(literal)))
}
