//! Area estimation: the LUTs, flip-flops and RAMs that Yosys makes of a module.
//!
//! The module is evaluated over `cells`, which maps its gates to LUTs greedily. `arithmetic`,
//! `registers` and `memories` follow Yosys in what they give to carry chains, to the enable and
//! reset pins of flip-flops, and to RAM. The count is exact for LUTs that stand behind boundary
//! modules, and an estimate for other logic.

mod arithmetic;
mod cells;
mod memories;
mod registers;
mod size;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fsm::{Fabric, Lut};
use crate::circuit::eval::{Algebra, Evaluator, NetValues};
use crate::circuit::expr::{Expr, NetId, Operation};
use crate::circuit::module::{Item, Module, NetKind};
use crate::logic::Budget;
use cells::{CellKind, Cells};
use memories::MappedMemory;
pub use size::Size;

/// The gates that the operations and memories of a data path may have. They take about a second.
const MOST_GATES: usize = 2_000_000;

/// In a longer table in gates, synthesis may find a pattern that takes far fewer LUTs.
const LONGEST_TABLE: usize = 64;

struct Estimator<'a> {
    module: &'a Module,
    fabric: &'a Fabric,
    cells: Cells,
    memories: FxHashMap<NetId, MappedMemory>,
    /// By net, the cell of each of its flip-flops.
    flip_flops: FxHashMap<NetId, Vec<Lut>>,
    /// The functions that have selected in a multiplexer.
    selects: FxHashSet<Lut>,
    /// By the bits of a sum, the two vectors that were added.
    addends: FxHashMap<Vec<Lut>, [Vec<Lut>; 2]>,
    gates: Budget,
    is_reliable: bool,
}

/// The bits of the module within a cycle.
type Frame<'a> = NetValues<'a, Lut>;

pub fn measure(module: &Module, fabric: &Fabric) -> Size {
    let mut estimator = Estimator {
        module,
        fabric,
        cells: Cells::new(fabric.lut_inputs),
        memories: FxHashMap::default(),
        flip_flops: FxHashMap::default(),
        selects: FxHashSet::default(),
        addends: FxHashMap::default(),
        gates: Budget::new(MOST_GATES),
        is_reliable: true,
    };
    estimator.add_memories();
    let evaluator = Evaluator::new(module);
    let state = estimator.add_flip_flops(evaluator.flip_flops());
    let frame = evaluator.settle(&mut estimator, &state, |estimator, net, _| estimator.pin(net));
    let [(_, hardware), _] = module.sections();
    for item in hardware {
        match item {
            Item::Registers(registers) => estimator.connect_registers(&frame, registers),
            Item::BlockRom { target, address, clear, enable, table } => {
                let inputs = [&Expr::Net(*address), clear, enable];
                estimator.connect_rom(&frame, *target, inputs, table);
            }
            Item::Process(process) if module[process.target].words().is_some() => {
                estimator.connect_memory(&frame, process);
            }
            Item::Process(process) => estimator.connect_register(&frame, process),
            Item::Case { table, .. } if table.rows.len() > LONGEST_TABLE => {
                estimator.is_reliable = false;
            }
            _ => {}
        }
    }
    let mut outputs = Vec::new();
    for net in (0..module.ports().len()).map(NetId::new) {
        if module[net].kind == NetKind::Output {
            outputs.extend(frame.vector(&mut estimator, &net.into()));
        }
    }
    let is_reset_inverted = matches!(module.clocking.async_reset, Some(Expr::Not(_)));
    let size = estimator.cells.count(&outputs, fabric, is_reset_inverted);
    Size { is_reliable: estimator.is_reliable, ..size }
}

impl Estimator<'_> {
    /// An asynchronous reset has pins of its own, so the logic sees it as never asserted.
    fn pin(&mut self, net: NetId) -> Lut {
        match &self.module.clocking.async_reset {
            Some(reset) if *reset == Expr::Net(net) => Lut::constant(false),
            Some(reset) if *reset == !Expr::Net(net) => Lut::constant(true),
            _ => self.cells.add(CellKind::Other, Vec::new()),
        }
    }

    /// Whether so many more gates may be mapped. If not, the estimate is given up.
    fn affords(&mut self, gates: usize) -> bool {
        self.is_reliable = self.is_reliable && self.gates.spend(gates).is_ok();
        self.is_reliable
    }
}

impl Algebra for Estimator<'_> {
    type Bit = Lut;

    fn constant(&mut self, value: bool) -> Lut {
        Lut::constant(value)
    }

    fn not(&mut self, bit: Lut) -> Lut {
        !bit
    }

    fn and(&mut self, one: Lut, other: Lut) -> Lut {
        self.cells.mapper.and(one, other)
    }

    fn xor(&mut self, one: Lut, other: Lut) -> Lut {
        self.cells.mapper.function(0b0110, &[one, other])
    }

    fn any(&mut self) -> Lut {
        Lut::constant(false)
    }

    fn known(&self, bit: Lut) -> Option<bool> {
        bit.as_constant()
    }

    fn choose(&mut self, when: Lut, then: Lut, otherwise: Lut) -> Lut {
        match when.as_constant() {
            Some(false) => otherwise,
            None if then != otherwise => {
                // A select that serves many bits is worth a LUT of its own.
                let mapper = &mut self.cells.mapper;
                let when = if self.selects.insert(when) { when } else { mapper.closed(when) };
                mapper.choice(when, otherwise, then)
            }
            _ => then,
        }
    }

    fn boundary(&mut self, bit: Lut) -> Lut {
        self.cells.mapper.placed(bit)
    }

    fn increment(&mut self, bits: &[Lut]) -> Vec<Lut> {
        let mut one = vec![Lut::constant(false); bits.len()];
        one[0] = Lut::constant(true);
        self.sum(bits, &one, false)
    }

    fn operate(&mut self, operation: &Operation, operands: &[Vec<Lut>], width: usize) -> Vec<Lut> {
        let mut bits = Vec::new();
        if self.affords(4 * operands.iter().map(Vec::len).sum::<usize>()) {
            bits = self.operation(operation, operands, width);
        }
        bits.resize(width, Lut::constant(false));
        bits
    }
}
