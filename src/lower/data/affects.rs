//! Derives which microoperations change which conditions: a transfer affects every test that reads
//! a bit that it writes. It also carries the `affects` lines over to the signals of the data path.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::priority::{ALL_BITS, BitRange};
use crate::datapath::{DataPath, DataSignalId, Driver, ExprId, Lvalue, MemoryId, Op};
use crate::graph::{Affects, Graph, SignalId};
use crate::logic::{Budget, Exhausted};

/// Past so many steps, the tests that remain get no warning.
const MOST_STEPS: usize = 4_000_000;

/// The data signals that one `affects` line names: its index, its outputs and its inputs.
pub struct DataAffects {
    pub line: usize,
    pub outputs: Vec<DataSignalId>,
    pub inputs: Vec<DataSignalId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Storage {
    Signal(DataSignalId),
    Memory(MemoryId),
    /// A pin of the control unit.
    Pin(SignalId),
}

pub fn derive(graph: &mut Graph, lines: &[DataAffects]) {
    let (datapath, budget) = (&graph.datapath, &mut Budget::new(MOST_STEPS));
    let mut readers = FxHashMap::<Storage, Vec<(BitRange, SignalId)>>::default();
    for test in &datapath.tests {
        let Ok(read) = read_by(graph, test.value, budget) else { break };
        for (storage, bits) in read {
            readers
                .entry(storage)
                .or_default()
                .push((bits, graph.condition_bits[test.condition_bit as usize]));
        }
    }
    let mut testing = |storage, (low, high): BitRange| {
        let found = readers.get(&storage).filter(|found| budget.spend(found.len()).is_ok());
        let overlapping =
            found.into_iter().flatten().filter(move |(bits, _)| bits.0 < high && low < bits.1);
        overlapping.map(|&(_, condition)| condition)
    };
    let microop = |enable: ExprId| match datapath[enable].op {
        Op::Microops(bit) => {
            Some(graph.microop_bits[bit as usize]).filter(|&id| graph[id].is_internal())
        }
        _ => None,
    };
    let mut affects = graph.affects.clone();
    for line in &mut affects {
        let pins = line.conditions.clone();
        line.conditions
            .extend(pins.into_iter().flat_map(|pin| testing(Storage::Pin(pin), ALL_BITS)));
    }
    for DataAffects { line, outputs, inputs } in lines {
        affects[*line]
            .conditions
            .extend(inputs.iter().flat_map(|&id| testing(Storage::Signal(id), ALL_BITS)));
        affects[*line]
            .microops
            .extend(outputs.iter().flat_map(|&id| enables(datapath, id)).filter_map(microop));
    }
    let mut writers = BTreeMap::<(Storage, BitRange), BTreeSet<SignalId>>::new();
    for transfer in &datapath.transfers {
        let written = match transfer.target {
            Lvalue::Bits { register, .. } if datapath[register].is_hidden => continue,
            Lvalue::Bits { register, low } => {
                (Storage::Signal(register), (low, low + datapath[transfer.value].width))
            }
            Lvalue::Bit { register, .. } => (Storage::Signal(register), ALL_BITS),
            Lvalue::Word { memory, .. } => (Storage::Memory(memory), ALL_BITS),
        };
        writers.entry(written).or_default().extend(microop(transfer.enable));
    }
    for ((storage, bits), microops) in writers {
        let span = match storage {
            Storage::Signal(id) => datapath[id].span,
            Storage::Memory(id) => datapath[id].span,
            Storage::Pin(id) => graph[id].span,
        };
        let conditions: Vec<_> = testing(storage, bits).collect();
        if !conditions.is_empty() && !microops.is_empty() {
            affects.push(Affects {
                span,
                microops: Vec::from_iter(microops),
                conditions,
                is_derived: true,
            });
        }
    }
    graph.affects = affects;
}

/// The bits that choose a value for an output.
fn enables(datapath: &DataPath, output: DataSignalId) -> Vec<ExprId> {
    if let Driver::Wire(value) = datapath[output].driver
        && let Op::Select(cases, _) = &datapath[value].op
    {
        return cases.iter().map(|&(enable, _)| enable).collect();
    }
    let transfers = datapath.transfers.iter().filter(|it| it.target.register() == Some(output));
    transfers.map(|it| it.enable).collect()
}

/// The registers, memories and inputs that an expression reads, also through wires.
fn read_by(
    graph: &Graph,
    root: ExprId,
    budget: &mut Budget,
) -> Result<Vec<(Storage, BitRange)>, Exhausted> {
    let datapath = &graph.datapath;
    let (mut found, mut seen, mut open) =
        (Vec::new(), FxHashSet::default(), vec![(root, ALL_BITS)]);
    while let Some((id, bits)) = open.pop() {
        budget.spend(1)?;
        if !seen.insert((id, bits)) {
            continue;
        }
        match datapath[id].op {
            _ if let Some((_, value)) = datapath.wire_read_by(id) => open.push((value, bits)),
            Op::Signal(signal) => found.push((Storage::Signal(signal), bits)),
            Op::Conditions(bit) => {
                found.push((Storage::Pin(graph.condition_bits[bit as usize]), ALL_BITS))
            }
            Op::Slice(operand, low) => {
                open.push((operand, (low + bits.0, low + bits.1.min(datapath[id].width))))
            }
            ref op => {
                if let Op::Word(memory, _) = *op {
                    found.push((Storage::Memory(memory), ALL_BITS));
                }
                open.extend(op.operands().into_iter().map(|operand| (operand, ALL_BITS)));
            }
        }
    }
    Ok(found)
}
