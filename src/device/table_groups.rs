//! Lists the state tables that the search tries for one graph. They differ in which counters are
//! unfolded into the state, in how the timer is used, and in where the outputs have their
//! flip-flops.

use std::rc::Rc;

use super::fsm::ReducedFsm;
use super::output_columns::{ColumnRole, TableForm, TimerUse};
use super::stg::Stg;
use super::tabulate::tabulate;
use super::unfolding::MOST_UNFOLDED_STATES;
use crate::graph::{Graph, Purpose};

/// The counts up to each of these are tried as states.
const UNROLLED_COUNTS: [u64; 3] = [1, 3, 8];
/// A loop counter up to this width is unfolded even if the wider ones cannot be.
const NARROW_COUNTER: u32 = 3;

/// State tables of one graph that leave the same work to the shell, so that their cores can be
/// compared by themselves.
pub struct TableGroup {
    pub stg: Rc<Stg>,
    pub machines: Vec<ReducedFsm>,
    pub roles: Vec<Vec<ColumnRole>>,
}

/// At most `most` groups, those first that are likeliest to win.
pub fn table_groups(
    graph: &Graph,
    stg: &Stg,
    powers_up_high: bool,
    block_ram: bool,
    most: usize,
) -> Vec<TableGroup> {
    let plain = TableForm {
        retimes: false,
        holds: true,
        timer: TimerUse::Free,
        has_end_flag: false,
        split_reset: false,
        // A memory has one polarity as cheaply as the other.
        powers_up_high: powers_up_high || block_ram,
    };
    let has_timer = |stg: &Stg| stg.counters.longest_count > 1;
    let (original, mut forms) = (Rc::new(stg.clone()), Vec::new());
    for stg in transformed(graph, stg) {
        if has_timer(&stg) && !block_ram {
            let stg = Rc::new(stg.with_timer_bits());
            for timer in [TimerUse::PausingInWaits, TimerUse::Free, TimerUse::Pausing] {
                forms.push((stg.clone(), TableForm { timer, has_end_flag: true, ..plain }));
            }
        } else if stg.counters != original.counters {
            forms.push((Rc::new(stg), plain));
        }
    }
    // Whatever the effort, there is a form that suits any graph.
    forms.insert(forms.len().min(1), (original.clone(), plain));
    if graph.signals.iter().any(|signal| signal.port.held) {
        forms.insert(forms.len().min(2), (original.clone(), TableForm { holds: false, ..plain }));
    }
    if has_timer(stg) && !block_ram {
        forms.push((original, TableForm { timer: TimerUse::Pausing, ..plain }));
    }
    forms.into_iter().take(most).filter_map(|(stg, form)| group(graph, stg, form)).collect()
}

/// The graph unfolded and fused in each way that gives another one.
fn transformed(graph: &Graph, stg: &Stg) -> Vec<Stg> {
    if stg.states.len() > MOST_UNFOLDED_STATES {
        return vec![stg.fused(true)];
    }
    let chosen =
        |widest_counter: u32, returns: bool| -> Vec<bool> {
            let registers = graph.registers.iter();
            registers
                .map(|it| {
                    if it.purpose == Purpose::Return { returns } else { it.width <= widest_counter }
                })
                .collect()
        };
    let choices = [
        chosen(u32::MAX, true),
        chosen(NARROW_COUNTER, true),
        chosen(0, true),
        chosen(NARROW_COUNTER, false),
    ];
    let most = choices.into_iter().find(|it| stg.unfolded(graph, it, 1).is_ok());
    let mut all: Vec<Stg> = Vec::new();
    let likeness = |stg: &Stg| {
        (stg.counters.clone(), stg.states.iter().map(|it| it.cycles).collect::<Vec<_>>())
    };
    for only_to_match in [true, false] {
        for registers in most.iter().chain([&chosen(0, false)]) {
            for longest in UNROLLED_COUNTS {
                let Ok(unfolded) = stg.unfolded(graph, registers, longest) else { continue };
                let fused = unfolded.fused(only_to_match);
                if all.iter().all(|it| likeness(it) != likeness(&fused)) {
                    all.push(fused);
                }
            }
        }
    }
    all
}

/// The table in this form, and those that differ from it only inside the core.
fn group(graph: &Graph, stg: Rc<Stg>, form: TableForm) -> Option<TableGroup> {
    let first = stg.states[0].vertex.and_then(|id| graph[id].operator());
    let shows_at_reset = first.is_some_and(|first| !first.outputs.is_empty());
    let may_split = shows_at_reset && !form.powers_up_high && form.timer == TimerUse::Free;
    let mut group = TableGroup { stg, machines: Vec::new(), roles: Vec::new() };
    for (retimes, split_reset) in [(false, false), (true, false), (false, true)] {
        if (may_split || !split_reset)
            && let Ok((machine, roles)) =
                tabulate(graph, &group.stg, TableForm { retimes, split_reset, ..form })
            && (split_reset
                || group.machines.iter().all(|it| it.table.outputs != machine.table.outputs))
        {
            group.machines.push(machine);
            group.roles.push(roles);
        }
    }
    (!group.machines.is_empty()).then_some(group)
}
