//! The order in which the values of a cycle can be computed: a topological sort by depth-first
//! search, which also finds combinational loops.

use smallvec::{SmallVec, smallvec};

use super::expr::{DataSignalId, ExprId, Op};
use super::model::{DataPath, Driver};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    /// On the path from the root to the expression in hand.
    Open,
    Done,
}

impl DataPath {
    /// All expressions that `roots` depend on within a cycle, each after those that it reads.
    /// The error is a loop of wires, in which each reads the next and the last reads the first.
    pub fn order(&self, roots: &[ExprId]) -> Result<Vec<ExprId>, Vec<DataSignalId>> {
        let mut visits = vec![Visit::New; self.exprs.count()];
        let (mut order, mut path) = (Vec::new(), Vec::new());
        // `None` marks the end of the operands of the last expression on the path.
        let mut pending: Vec<_> = roots.iter().rev().copied().map(Some).collect();
        while let Some(next) = pending.pop() {
            let Some(id) = next else {
                if let Some(done) = path.pop() {
                    visits[ExprId::index(done)] = Visit::Done;
                    order.push(done);
                }
                continue;
            };
            match visits[id.index()] {
                Visit::Done => continue,
                Visit::Open => return Err(self.wires_from(id, &path)),
                Visit::New => visits[id.index()] = Visit::Open,
            }
            path.push(id);
            pending.push(None);
            pending.extend(self.reads(id).into_iter().rev().map(Some));
        }
        Ok(order)
    }

    /// The expressions that this one is computed from: its operands, or the value of its wire.
    pub fn reads(&self, id: ExprId) -> SmallVec<[ExprId; 3]> {
        self.wire_read_by(id).map_or_else(|| self[id].op.operands(), |(_, value)| smallvec![value])
    }

    /// If this expression is the name of a wire: that wire, and its value.
    pub fn wire_read_by(&self, id: ExprId) -> Option<(DataSignalId, ExprId)> {
        let Op::Signal(signal) = self[id].op else { return None };
        let Driver::Wire(value) = self[signal].driver else { return None };
        Some((signal, value))
    }

    fn wires_from(&self, first: ExprId, path: &[ExprId]) -> Vec<DataSignalId> {
        let in_loop = path.iter().skip_while(|&&id| id != first);
        in_loop.filter_map(|&id| Some(self.wire_read_by(id)?.0)).collect()
    }
}
