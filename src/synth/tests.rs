//! Graphs that are built, run and synthesized without any text.

use crate::diagnostic::Code;
use crate::graph::builder::{Builder, to};
use crate::graph::{Arm, Change, Graph, Inputs, Level, Origin, Probe, Purpose, Target, VertexKind};
use crate::synth::{Choice, ControlUnit, Partition, Structure, Synthesizer};

pub fn unit_of(graph: &Graph, structure: Structure) -> Result<ControlUnit, Code> {
    let partition = Partition::computed(graph);
    let unit = Synthesizer::new(graph, &partition).unwrap().verified(Choice::Fixed(structure));
    unit.map_err(|error| error.code)
}

fn set(graph: &mut Graph, vertex: usize, bit: u32, level: Level) {
    let VertexKind::Operator(operator) = &mut graph.vertices[vertex].kind else { unreachable!() };
    operator.outputs = operator.outputs.iter().chain([(bit, level)]).collect();
}

/// Counts, a loop that ends the run, and every kind of port. With `at_once`, also the forms that
/// no stall may delay.
pub fn controller(delay: u64, at_once: bool) -> Graph {
    let mut b = Builder::default();
    let [select, tx, clock, done] = ["select", "tx", "clock", "done"].map(|name| b.microop(name));
    let [go, data, abort] = ["go", "data", "abort"].map(|name| b.condition(name));
    let passes = b.register("passes", Purpose::LoopCounter, 2);
    let last = b.status("last", Probe::Reached(passes, 2));
    let high = b.status("clock", Probe::Shown(clock));
    let mut begin = Arm::when(&[go], to(4));
    if at_once {
        begin = Arm::when(&[go, high.negated()], to(4)).setting(done, Level::Follows(data));
        let clear = |arm: Arm| arm.updating(passes, Change::Load(0));
        b.whenever([
            clear(Arm::when(&[abort, go], to(2))).setting(select, Level::Zero),
            clear(Arm::when(&[abort], to(0))),
        ]);
    }
    b.operator("wake", &[], delay, to(1));
    b.operator("idle", &[clock], 1, to(2));
    b.conditional(
        "choose",
        [begin, Arm::when(&[data], to(3)), Arm::when(&[abort], to(7)), Arm::otherwise(to(1))],
    );
    b.operator("rest", &[done], 2, to(2));
    b.operator("low", &[select], 1, to(5));
    b.operator("high", &[clock], 3, to(6));
    let again = b.conditional(
        "again",
        [
            Arm::when(&[last], Target::End).updating(passes, Change::Load(0)),
            Arm::otherwise(to(4)).updating(passes, Change::Increment),
        ],
    );
    b.operator("drop", &[], 1, to(2));
    let mut graph = b.graph;
    graph.vertices[again.index()].origin = Origin::Control;
    let [select_port, tx_port, clock_port, ..] = &mut graph.signals[..] else { unreachable!() };
    (select_port.port.held, select_port.port.active_low) = (true, true);
    (tx_port.port.default, clock_port.port.registered) = (1, true);
    set(&mut graph, 4, tx, if at_once { Level::Follows(data.negated()) } else { Level::Zero });
    set(&mut graph, 7, select, Level::Zero);
    graph
}

#[test]
fn a_unit_shows_what_its_graph_shows_on_any_inputs() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for &structure in Structure::ALL {
        for variant in 0..4 {
            let mut graph = controller(4, !structure.has_extra_cycle());
            (graph.interface.autostart, graph.interface.async_reset) =
                (variant & 1 == 1, variant & 2 == 2);
            let unit = unit_of(&graph, structure).unwrap();
            let (mut in_graph, mut in_unit) = (graph.reset(), unit.reset());
            let (mut stops, mut stalls) = (0, 0);
            for _ in 0..2_000 {
                let conditions = vec![rng.bool(), rng.bool(), rng.u8(..16) == 0];
                let mut inputs = Inputs::running(conditions);
                inputs.reset = rng.u8(..64) == 0;
                inputs.start = rng.u8(..32) == 0;
                inputs.enable = rng.u8(..8) > 0;
                let (wanted, mut found) =
                    (graph.step(&in_graph, &inputs), unit.step(&in_unit, &inputs));
                // A stall moves a registered output on, which the graph cannot know.
                if structure.has_extra_cycle() {
                    found.ports.microops[2] = wanted.ports.microops[2];
                }
                assert_eq!(found.ports, wanted.ports, "{structure:?} in {in_graph:?}");
                (in_graph, in_unit) = (wanted.next.unwrap(), found.next.unwrap());
                let stall = unit.step(&in_unit, &Inputs::running(inputs.conditions));
                if stall.ports.stall {
                    assert_eq!(stall.ports.microops[..2], [in_graph.stored[0], Some(true)]);
                    (in_unit, stalls) = (stall.next.unwrap(), stalls + 1);
                }
                stops += u32::from(wanted.ports.busy && !inputs.reset && in_graph.vertex.is_none());
            }
            assert!(stops > 0 && (stalls > 0) == structure.has_extra_cycle(), "{structure:?}");
        }
    }
}

#[test]
fn a_word_holds_pin_levels_flags_and_a_count() {
    let graph = controller(u64::MAX, true);
    let unit = unit_of(&graph, Structure::Counter).unwrap();
    let word = &unit.layout.word;
    let names: Vec<_> = word.fields().map(|(field, bits)| (field.name(&graph), bits)).collect();
    let wanted = [
        ("microoperations", 0..4),
        ("set(select)", 4..5),
        ("tx=!data", 5..6),
        ("count", 6..8),
        ("y0", 8..9),
        ("yE", 9..10),
    ];
    assert_eq!(names, wanted.map(|(name, bits)| (name.to_string(), bits)));
    assert_eq!((&word.counts[..], word.timer_width()), (&[1, 2, 3, u64::MAX][..], 64));
    let words = unit.cells.iter().map(|cell| cell.number(0..10));
    #[allow(clippy::unusual_byte_groupings, reason = "the groups are the fields")]
    let wanted = [
        0b0_1_11_0_0_0011,
        0b0_0_00_0_0_0111,
        0b0_0_01_0_0_1011,
        0b0_1_00_1_1_0000,
        0b0_0_10_0_0_0111,
        0b0_0_00_0_1_0011,
    ];
    assert_eq!(words.collect::<Vec<_>>(), wanted);
    assert_eq!(unit.blank, [0, 1]);
}

#[test]
fn a_structure_that_stalls_refuses_what_cannot_wait() {
    let whole = controller(4, true);
    let plain = controller(4, false);
    let mut graphs = [plain.clone(), plain.clone(), plain.clone(), plain];
    graphs[0].whenever = whole.whenever.clone();
    graphs[1].vertices[4] = whole.vertices[4].clone();
    for (graph, tests_shown) in graphs[2..].iter_mut().zip([false, true]) {
        if tests_shown {
            graph.vertices[2] = whole.vertices[2].clone();
        }
        let VertexKind::Conditional(arms) = &mut graph.vertices[2].kind else { unreachable!() };
        arms[0].effects = if tests_shown {
            Default::default()
        } else {
            whole.vertices[2].arms()[0].effects.clone()
        };
    }
    for graph in &graphs {
        for &structure in Structure::ALL {
            let refusal = structure.has_extra_cycle().then_some(Code::UnsupportedForm);
            assert_eq!(unit_of(graph, structure).err(), refusal);
            assert_eq!(structure.suits(graph), refusal.is_none());
        }
    }
}
