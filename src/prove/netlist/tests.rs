//! Mutation tests of the netlist proof: it passes what is built, and fails a damaged netlist
//! exactly if a simulation does.

use super::netlist as prove;
use crate::analysis::{Analysis, Design};
use crate::circuit::expr::{BitString, Expr};
use crate::circuit::machine::NetlistMachine;
use crate::circuit::module::{Item, Lookup, Module, Mux};
use crate::circuit::{Form, Netlist, Rom, StateEncoding, StateVariable, build, memory};
use crate::diagnostic::Code;
use crate::graph::{Graph, Inputs};
use crate::prove::SymbolicModel;
use crate::synth::{Choice, Structure};

const ONE_HOT: Form = Form { rom: Rom::Logic, encoding: StateEncoding::OneHot };
const IN_LOGIC: Form = Form { rom: Rom::Logic, encoding: StateEncoding::Binary };
const IN_BLOCK: Form = Form { rom: Rom::Block, encoding: StateEncoding::Binary };

const INTERFACES: [&str; 3] = [
    "enable en\n",
    "reset rst_n async\nactive-low rst_n\n",
    "autostart\nenable en_n\nreset clear async\nactive-low en_n\n",
];

/// With `at_once`, it has the forms that no stall may delay.
fn source(wait: u64, passes: u64, at_once: bool) -> String {
    let (whenever, sets, copy) = match at_once {
        true => ("whenever stop & go & !late / cs = 0 -> idle", "/ late = data", ", tx = !data"),
        false => ("", "", ""),
    };
    format!(
        "microops cs, tx, late, done\nconditions go, data, stop\nactive-low cs, go\nheld cs\n\
         registered late\ndefault tx = 1\n{whenever}\n\
         wake: nop for {wait}\nidle: late\n\
         _: branch {{\ngo {sets} -> send\n!go & stop -> last\nelse -> idle\n}}\n\
         send: repeat {passes} {{\n_: cs{copy}\n_: call pulse\n}}\n\
         _: call pulse -> idle\nlast: cs = 0, done -> end\n\
         routine pulse {{\n_: tx = 0 for 2\n}}\n"
    )
}

fn design(analysis: &Analysis, structure: Structure) -> Design<'_> {
    Design::new(analysis, Some(Choice::Fixed(structure))).unwrap()
}

fn verdict(design: &Design<'_>, netlist: &Netlist) -> Result<(), Code> {
    prove(&SymbolicModel::of_unit(design.graph, &design.unit), netlist).map_err(|error| error.code)
}

#[test]
fn every_build_passes_whatever_its_counts() {
    for (interface, count) in INTERFACES.into_iter().zip([3, 2_000_000, u64::MAX]) {
        for &structure in Structure::ALL {
            let text = source(count, count, !structure.has_extra_cycle()) + interface;
            let analysis = Analysis::new(text, "unit");
            let design = design(&analysis, structure);
            let one_hot = (structure == Structure::Moore).then_some(ONE_HOT);
            for form in [IN_LOGIC, IN_BLOCK, Form { rom: Rom::External, ..IN_LOGIC }]
                .into_iter()
                .chain(one_hot)
            {
                let mut netlist = build(&design, form).unwrap();
                memory::attach(&mut netlist, &design).unwrap();
                assert_eq!(
                    verdict(&design, &netlist),
                    Ok(()),
                    "{structure:?} {form:?} {interface}"
                );
            }
        }
    }
}

#[test]
fn a_long_count_that_is_one_off_fails() {
    let analysis = |wait, passes| Analysis::new(source(wait, passes, true), "unit");
    let wanted = analysis(2_000_000, 1_000_000);
    for (wait, passes) in [
        (1_999_999, 1_000_000),
        (2_000_001, 1_000_000),
        (2_000_000, 999_999),
        (2_000_000, 1_000_001),
    ] {
        let built = analysis(wait, passes);
        let netlist = build(&design(&built, Structure::Moore), ONE_HOT).unwrap();
        assert_eq!(verdict(&design(&wanted, Structure::Moore), &netlist), Err(Code::InternalError));
    }
}

#[test]
fn register_correspondence_is_only_a_hint() {
    let analysis = Analysis::new(source(20, 3, true), "unit");
    let design = design(&analysis, Structure::Moore);
    let mut netlist = build(&design, ONE_HOT).unwrap();
    let timer = netlist.correspondence.iter().find(|it| it.1 == StateVariable::Timer).unwrap().0;
    netlist.correspondence.clear();
    assert_eq!(verdict(&design, &netlist), Ok(()));
    let counter = design.graph.registers.iter().position(|it| it.width == 2).unwrap();
    netlist
        .correspondence
        .push((timer, StateVariable::Register(crate::graph::RegisterId::new(counter))));
    assert_eq!(verdict(&design, &netlist), Err(Code::InternalError));
}

#[test]
fn many_held_outputs_that_follow_conditions_are_not_enumerated() {
    let copies: Vec<_> = (0..64).map(|bit| format!("q{bit} = d{bit}")).collect();
    let text = format!(
        "microops q0..q63\nconditions d0..d63\nheld q0..q63\na: {}\n_: nop for 1000 -> a\n",
        copies.join(", ")
    );
    let analysis = Analysis::new(text, "unit");
    let design = design(&analysis, Structure::Moore);
    assert_eq!(verdict(&design, &build(&design, ONE_HOT).unwrap()), Ok(()));
}

#[test]
fn wide_branches_and_many_outputs_are_not_quadratic() {
    let arms: String = (0..1024).map(|it| format!("op == {it} / z{it} -> v{it}\n")).collect();
    let vertices: String = (0..1024).map(|it| format!("v{it}: y{it} -> a\n")).collect();
    let text = format!(
        "microops y0..y1023, z0..z1023\nconditions op[10]\na: nop\n_: branch {{\n{arms}}}\n{vertices}"
    );
    let analysis = Analysis::new(text, "unit");
    let design = design(&analysis, Structure::Moore);
    let netlist = build(&design, ONE_HOT).unwrap();
    assert!(
        super::compare(&SymbolicModel::without_stalls(design.graph), &netlist, 1024 * 1024).is_ok()
    );
}

/// Counts the places where a module can be damaged, and damages one of them.
struct Mutator {
    place: usize,
    target: usize,
}

impl Mutator {
    fn mutates_next(&mut self) -> bool {
        self.place += 1;
        self.place - 1 == self.target
    }

    fn word(&mut self, word: &mut BitString) {
        for bit in 0..word.width {
            match (self.mutates_next(), word.ones.binary_search(&bit)) {
                (true, Ok(at)) => _ = word.ones.remove(at),
                (true, Err(at)) => word.ones.insert(at, bit),
                (false, _) => {}
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Constant(word) => return self.word(word),
            Expr::Not(inner) => return self.expr(inner),
            Expr::Gate(_, operands) => {
                operands.iter_mut().for_each(|operand| self.expr(operand));
                operands.retain(|_| !self.mutates_next());
            }
            _ => {}
        }
        if self.mutates_next() {
            *expr = !expr.clone();
        }
    }

    fn mux(&mut self, mux: &mut Mux) {
        for (when, then) in &mut mux.cases {
            self.expr(when);
            self.mux(then);
        }
        self.expr(&mut mux.otherwise.expr);
    }

    fn table(&mut self, table: &mut Lookup) {
        table.rows.iter_mut().for_each(|(_, value)| self.expr(&mut value.expr));
    }

    fn module(&mut self, module: &mut Module) {
        module.nets.iter_mut().filter_map(|net| net.initial.as_mut()).for_each(|it| self.word(it));
        module.clocking.async_reset.take_if(|_| self.mutates_next());
        for item in module.items_mut() {
            match item {
                Item::Assign(_, mux) => self.mux(mux),
                Item::Case { table, .. } => self.table(table),
                Item::BlockRom { enable, table, .. } => {
                    self.expr(enable);
                    self.table(table);
                }
                Item::Registers(registers) => {
                    self.expr(&mut registers.clear);
                    self.expr(&mut registers.enable);
                    registers.updates.iter_mut().for_each(|(_, next)| self.expr(next));
                }
                _ => {}
            }
        }
    }
}

/// Whether the ports ever differ in so many random runs from power-up.
fn differs_in_simulation(graph: &Graph, netlist: &Netlist, runs: u64) -> bool {
    let machine = NetlistMachine::new(netlist, graph);
    (0..runs).any(|seed| {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (mut in_graph, mut in_netlist) = (graph.reset(), Some(machine.reset()));
        let rarity = [4, 16, 64][seed as usize % 3];
        (0..60).any(|_| {
            let inputs = Inputs {
                reset: rng.u8(..rarity * 2) == 0,
                start: rng.u8(..if in_graph.vertex.is_none() { 2 } else { rarity }) == 0,
                enable: graph.interface.enable.is_none() || rng.u8(..6) > 0,
                conditions: vec![rng.bool(), rng.bool(), rng.u8(..rarity / 2) == 0],
            };
            let Some(state) = &in_netlist else { return true };
            let (wanted, mut found) =
                (graph.step(&in_graph, &inputs), machine.step(state, &inputs));
            if graph.interface.autostart {
                found.ports.busy = wanted.ports.busy;
            }
            (in_graph, in_netlist) = (wanted.next.unwrap(), found.next);
            wanted.ports != found.ports
        })
    })
}

#[test]
fn damage_fails_the_proof_exactly_if_it_shows_at_the_ports() {
    let builds = [
        (Structure::Moore, ONE_HOT),
        (Structure::Counter, IN_BLOCK),
        (Structure::CodeTransformer, IN_LOGIC),
    ];
    let (mut caught, mut harmless) = (0, 0);
    for ((structure, form), interface) in builds.into_iter().zip(INTERFACES.into_iter().rev()) {
        let analysis = Analysis::new(source(3, 3, true) + interface, "unit");
        let design = design(&analysis, structure);
        for target in (0..).step_by(3) {
            let (mut netlist, mut mutator) =
                (build(&design, form).unwrap(), Mutator { place: 0, target });
            mutator.module(&mut netlist.module);
            if mutator.place <= target {
                break;
            }
            let what = format!("place {target} of {form:?}");
            if let Err(code) = verdict(&design, &netlist) {
                assert_eq!(code, Code::InternalError, "{what}");
                assert!(differs_in_simulation(design.graph, &netlist, 3_000), "{what}");
                caught += 1;
            } else {
                assert!(!differs_in_simulation(design.graph, &netlist, 12), "{what}");
                harmless += 1;
            }
        }
    }
    assert!(caught > 150 && harmless > 0, "{caught} caught, {harmless} harmless");
}
