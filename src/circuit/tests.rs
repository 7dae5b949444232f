//! Netlists stepped beside their graphs. The simulators' word on the printed forms is in tests/circuit.

use super::expr::Expr;
use super::machine::NetlistMachine;
use super::module::{Item, Module, NetKind, Registers};
use super::{Form, Rom, StateEncoding, build, memory};
use crate::analysis::{Analysis, Design};
use crate::graph::{Graph, Inputs, Level, Ports, State};
use crate::synth::{Choice, Structure};

const FORMS: &str = include_str!("../../tests/support/sources/forms.gsa");
const AT_ONCE: &str = include_str!("../../tests/support/sources/at_once.gsa");

const INTERFACES: [&str; 4] = [
    "enable en\n",
    "reset rst_n async\nactive-low rst_n\n",
    "autostart\nenable en_n\nreset clear\nactive-low en_n, clear\n",
    "autostart\nenable en\nreset rst async\n",
];

/// Each has one word, no idle state or no way out, and so lacks a register or a block.
const SMALLEST: [&str; 5] = [
    "microops y\na: y for 3 -> a\n",
    "microops y\nconditions x\nheld y\na: nop\n_: branch {\nx / y -> a\nelse / y = 0 -> a\n}\n",
    "microops y\na: repeat 9 {\n_: y\n} -> end\n",
    "microops y, z\nconditions x\nwhenever x / z -> a\na: y for 2 -> end\n",
    "microops y\nconditions p, q\na: y\nc: if p then b else d\nd: if q then a else b\nb: nop until !q -> a\n",
];

fn for_each_build(source: &str, mut check: impl FnMut(&Design<'_>, &NetlistMachine<'_>, &str)) {
    for interface in INTERFACES {
        let analysis = Analysis::new(format!("{source}{interface}"), "unit");
        for &structure in Structure::ALL.iter().filter(|it| it.suits(&analysis.graph)) {
            let design = Design::new(&analysis, Some(Choice::Fixed(structure))).unwrap();
            let roms =
                [Rom::Logic, Rom::Block, Rom::External].map(|rom| Form { rom, ..Form::default() });
            let one_hot = Form { encoding: StateEncoding::OneHot, ..Form::default() };
            for form in roms.into_iter().chain((structure == Structure::Moore).then_some(one_hot)) {
                let mut netlist = build(&design, form).unwrap();
                memory::attach(&mut netlist, &design).unwrap();
                let what = format!("{structure:?}, {form:?}\n{source}{interface}");
                check(&design, &NetlistMachine::new(&netlist, design.graph), &what);
            }
        }
    }
}

fn random_inputs(rng: &mut fastrand::Rng, graph: &Graph, is_idle: bool) -> Inputs {
    let is_rare =
        |bit| graph.condition_name(bit) == "stop" || graph.condition_name(bit) == "ready_n";
    let condition = |bit| rng.u8(..if is_rare(bit) { 12 } else { 2 }) == 0;
    let conditions = (0..graph.condition_bits.len() as u32).map(condition).collect();
    Inputs {
        reset: rng.u8(..if is_idle { 8 } else { 200 }) == 0,
        start: rng.u8(..if is_idle { 3 } else { 200 }) == 0,
        enable: graph.interface.enable.is_none() || rng.u8(..6) > 0,
        conditions,
    }
}

#[track_caller]
fn assert_shows(mut found: Ports, wanted: &Ports, what: &str) {
    for (found, wanted) in found.microops.iter_mut().zip(&wanted.microops) {
        *found = found.filter(|_| wanted.is_some());
    }
    assert_eq!(&found, wanted, "{what}");
}

/// The conditions that a cycle tests or copies.
fn needed(graph: &Graph, state: &State, inputs: &Inputs) -> Vec<u32> {
    let reset = graph.reset();
    let state = if inputs.reset && graph.interface.async_reset { &reset } else { state };
    let followed =
        |(_, level)| if let Level::Follows(it) = level { Some(it.variable()) } else { None };
    let whenever =
        graph.whenever.iter().flat_map(|arm| &arm.cubes).flat_map(|cube| cube.literals());
    let mut needed: Vec<u32> = whenever.map(|literal| literal.variable()).collect();
    let operator = state.vertex.and_then(|id| graph[id].operator());
    needed.extend(operator.iter().flat_map(|it| it.outputs.iter()).filter_map(followed));
    graph.exit(state, &inputs.conditions, |taken| {
        let arm = &graph[taken];
        let holding = arm
            .cubes
            .iter()
            .filter(|cube| cube.holds(|it| graph.value_of(it, state, &inputs.conditions)));
        needed.extend(holding.flat_map(|cube| cube.literals()).map(|literal| literal.variable()));
        needed.extend(arm.effects.outputs.iter().filter_map(followed));
    });
    needed
}

#[test]
fn a_netlist_follows_its_graph_whatever_the_untested_conditions_are() {
    for source in [FORMS, AT_ONCE].into_iter().chain(SMALLEST) {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut visited = std::collections::BTreeSet::new();
        for_each_build(source, |design, netlist, what| {
            let graph = design.graph;
            if design.unit.layout.structure.has_extra_cycle() {
                return;
            }
            let (mut in_graph, mut in_netlist) = (graph.reset(), netlist.reset());
            for _ in 0..source.len() / 2 {
                let inputs = random_inputs(rng, graph, in_graph.vertex.is_none());
                let needed = needed(graph, &in_graph, &inputs);
                let wanted = graph.step(&in_graph, &inputs);
                let found = netlist.step_knowing(&in_netlist, &inputs, |bit| needed.contains(&bit));
                let what = format!("{in_graph:?}, {inputs:?}, {what}");
                assert_shows(found.ports, &wanted.ports, &what);
                visited.extend(in_graph.vertex);
                (in_graph, in_netlist) = (wanted.next.unwrap(), found.next.expect(&what));
            }
        });
        assert_eq!(visited.len(), Analysis::new(source, "").graph.operators().count(), "{source}");
    }
}

#[test]
fn a_netlist_stalls_as_its_unit_does() {
    let (rng, mut stalls) = (&mut fastrand::Rng::with_seed(2), 0);
    for source in [FORMS].into_iter().chain(SMALLEST) {
        for_each_build(source, |Design { graph, unit, .. }, netlist, what| {
            if !unit.layout.structure.has_extra_cycle() {
                return;
            }
            let (mut in_unit, mut in_netlist) = (unit.reset(), netlist.reset());
            for _ in 0..source.len() {
                let inputs = random_inputs(rng, graph, in_unit.address.is_none());
                let (wanted, found) =
                    (unit.step(&in_unit, &inputs), netlist.step(&in_netlist, &inputs));
                assert_shows(
                    found.ports,
                    &wanted.ports,
                    &format!("{in_unit:?}, {inputs:?}, {what}"),
                );
                stalls += u32::from(wanted.ports.stall);
                (in_unit, in_netlist) = (wanted.next.unwrap(), found.next.unwrap());
            }
        });
    }
    assert!(stalls > 100);
}

#[test]
fn a_module_refuses_a_faulty_item_and_names_it() {
    let mut module = Module::new("m".into(), Vec::new());
    let input = module.net(NetKind::Input, "a", Some(4));
    let wire = module.wire("w", Some(2), Expr::Slice(input, 0..2));
    assert!(module.check().is_ok());
    let listing = "module m\n  Input a[4]\n  Wire w[2]\n  w = mux(a[0..2])\n";
    assert_eq!(module.to_string(), listing);
    let assign = |target, value| Item::Assign(target, super::module::Noted::plain(value).into());
    let clocked = Item::Registers(Registers::new(vec![(wire, Expr::from(wire))]));
    for (item, fault) in [
        (assign(wire.into(), input.into()), "widths that differ in `w = mux(a)`"),
        (assign(wire.into(), Expr::Slice(input, 3..5)), "a bit out of range"),
        (assign(input.into(), Expr::zeros(4)), "a target of the wrong kind"),
        (clocked, "a target of the wrong kind"),
    ] {
        let mut module = module.clone();
        module.add(item);
        assert!(module.check().unwrap_err().message.contains(fault), "{fault}");
        assert_eq!(module.to_string(), listing);
    }
}
