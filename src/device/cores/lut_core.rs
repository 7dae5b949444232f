//! The netlist of a state machine in LUTs and flip-flops, with comments that say what its state
//! bits mean.

use super::lut_wires::{add_network, behind_boundary};
use super::shell_interface::{ShellInterface, UnitBuild};
use crate::circuit::ShellCounters;
use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::{Module, Registers};
use crate::device::fsm::{CodeStyle, Fabric, LutCandidate};
use crate::device::output_columns::ColumnRole;

pub fn lut_core(
    interface: &ShellInterface<'_>,
    candidate: &LutCandidate,
    fabric: &Fabric,
) -> UnitBuild {
    let (table, network) = (&interface.machine.table, candidate.network());
    let outputs = table.outputs.len();
    let state_bits: Vec<usize> =
        (0..candidate.codes.width).filter(|bit| network.roots[outputs + bit].is_some()).collect();
    let build = String::from("a state machine in logic");
    let (mut module, shell) = interface.shell(&build);
    let mut flip_flops: Vec<Option<NetId>> = vec![None; network.roots.len()];
    for output in (0..outputs).filter(|&output| network.roots[output].is_some()) {
        let register = |reset: bool| {
            module.register(&interface.flip_flop_name(output), None, reset.then_some(0))
        };
        flip_flops[output] = table.outputs[output].reset().map(register);
    }
    for (number, bit) in state_bits.iter().enumerate() {
        flip_flops[outputs + bit] = Some(module.register(&format!("state{number}"), None, []));
    }
    explain(&mut module, interface, candidate, &state_bits, &flip_flops[outputs..]);

    let stored = flip_flops.iter().map(|net| net.map_or(Expr::Level(false), Expr::from));
    let sources =
        interface.inputs(&mut module, &shell, network).into_iter().chain(stored).collect();
    let mut roots = add_network(&mut module, network, sources);
    // Where a flip-flop resets to 0 and otherwise takes 1, synthesis would spend a LUT on inverting
    // the reset. A boundary hides the constant from it.
    for (root, net) in roots.iter_mut().zip(&flip_flops) {
        if *root == Some(Expr::Level(true))
            && net.is_some_and(|net| module[net].initial_value() != *root)
        {
            let one = module.wire("one", None, Expr::Level(true));
            *root = Some(behind_boundary(&mut module, one, "kept_one").into());
        }
    }
    let pause = table.pause.and_then(|pause| roots[pause].clone());
    let mut advances = pause.map(|pause| Expr::any([shell.start.clone(), !pause]));
    // Yosys would take the inverse for the enable, and then copy its LUT for each flip-flop. On an
    // iCE40 it does not, and there the reset must be able to join that LUT.
    if let Some((pause, enable)) =
        table.pause.zip(advances.clone()).filter(|_| !fabric.counts_cells)
    {
        let wire = module.wire("advances", None, enable);
        let kept = Expr::from(behind_boundary(&mut module, wire, "state_enable"));
        if interface.graph.interface.async_reset {
            roots[pause] = Some(!kept.clone());
        }
        advances = Some(kept);
    }
    if let Some(flag) = table.end_flag
        && let Some((flip_flop, compare)) = flip_flops[flag].zip(roots[flag].clone())
    {
        let runs = interface.roles.iter().position(|&it| it == ColumnRole::TimerRuns);
        let runs = runs.and_then(|it| roots[it].clone()).unwrap_or(Expr::Level(false));
        let clear = Expr::any([shell.start.clone(), !runs]);
        module.heading(
            "The timer is compared a cycle early: this is 1 in the last cycle of a count.",
        );
        let compare = module.wire("last_cycle_is_next", None, compare);
        interface.note_counts(&mut module, compare, None);
        let updates = vec![(flip_flop, compare.into())];
        shell.clocked(&mut module, Registers { clear, ..Registers::new(updates) });
    }
    let pins = |root: usize| {
        (candidate.resub.spec.cleared[root], advances.is_some() && table.follows_state(root))
    };
    for (is_cleared, pauses) in [(false, false), (false, true), (true, false), (true, true)] {
        let others = (0..roots.len()).filter(|&root| Some(root) != table.end_flag);
        let group = others.filter(|&root| pins(root) == (is_cleared, pauses));
        let updates = group.filter_map(|root| flip_flops[root].zip(roots[root].clone()));
        let mut registers = Registers::new(updates.collect());
        let mut traits = Vec::new();
        if is_cleared {
            registers.clear = shell.start.clone();
            traits.push(" that `start` resets too");
        }
        if let Some(enable) = advances.clone().filter(|_| pauses) {
            registers.enable = enable;
            traits.push(" that stand still during a count");
        }
        if !registers.updates.is_empty() {
            module.heading(format!("Flip-flops{}.", traits.join(", and")));
            shell.clocked(&mut module, registers);
        }
    }
    let values = flip_flops.iter().zip(roots).take(table.primary);
    let drive =
        interface.drive(values.filter_map(|(net, root)| net.map(Expr::from).or(root)).collect());
    UnitBuild { build, needs_reset: false, netlist: shell.finish(module, drive) }
}

/// Tells which vertices each value of the state bits stands for.
fn explain(
    module: &mut Module,
    interface: &ShellInterface<'_>,
    candidate: &LutCandidate,
    bits: &[usize],
    nets: &[Option<NetId>],
) {
    let names = interface.class_names();
    module.header.extend([
        String::new(),
        "Vertices that act alike share a state. The logic came from a search that made use of"
            .into(),
        "every value that the flip-flops never take, so its wires have no meaning of their own."
            .into(),
    ]);
    if interface.stg.counters != ShellCounters::all(interface.graph) {
        module.header.push(
            "The states also hold short counts, loops and calls, so a vertex may have several."
                .into(),
        );
    }
    if candidate.encoding == CodeStyle::OneHot {
        for (class, net) in nets.iter().enumerate() {
            let Some(net) = *net else { continue };
            module[net].remark.note = format!("{} at {}", u8::from(class > 0), names[class]);
        }
    } else if !bits.is_empty() {
        module.header.extend([String::new(), "The state bits, the highest first:".into()]);
        for (code, names) in candidate.codes.of.iter().zip(names) {
            let digits: String =
                bits.iter().rev().map(|&bit| if code[bit] { '1' } else { '0' }).collect();
            module.header.push(format!("  {digits}  {names}"));
        }
    }
}
