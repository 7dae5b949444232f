//! The errors for a unit that does not fit a GAL. Each says which resource ran out, and by how
//! much.

use super::board::BoardNet;
use super::device::{CELLS, SIGNAL_PINS};
use super::equations::Equations;
use super::machine::MOST_TRANSITIONS;
use super::output_plan::{Driver, OutputPlan};
use crate::diagnostic::{Code, Diagnostic, Span, counted, quoted};
use crate::graph::Graph;

const SHORTER_COUNTS: &str = "a count takes a macrocell for each of its bits; a slower clock, an \
                              `enable` or a timer outside the unit makes it shorter";

/// Refuses what the device cannot do at any size.
pub fn refuse_unsupported(graph: &Graph) -> Result<(), Box<Diagnostic>> {
    let (interface, data) = (&graph.interface, &graph.datapath);
    let (span, lack, help) = if !data.is_empty() {
        let internal = graph.signals.iter().filter(|it| it.is_internal()).map(|it| it.span);
        let declared = data.signals.iter().filter(|it| !it.is_hidden).map(|it| it.span);
        let spans = declared.chain(data.memories.iter().map(|it| it.span)).chain(internal);
        (
            spans.min_by_key(|span| span.start),
            "has no room for a data path",
            "build the data path outside the unit, or choose an FPGA",
        )
    } else if interface.falling_edge {
        (
            interface.clock.span,
            "cannot step at the falling edge of its clock",
            "drop `falling`, and put an inverter before pin 1",
        )
    } else if !interface.has_reset {
        (
            interface.reset.span,
            "is built only with a reset pin",
            "drop `no-reset`, and tie that pin to GND",
        )
    } else {
        return Ok(());
    };
    let span = span.unwrap_or_else(|| longest_count(graph));
    Err(Diagnostic::new(Code::UnsupportedForm, span, format!("a GAL22V10 {lack}"))
        .help(help)
        .into())
}

/// The vertex that lasts longest, and so needs the most flip-flops; the first if none counts.
fn longest_count(graph: &Graph) -> Span {
    let longest = graph.operators().min_by_key(|(_, it)| std::cmp::Reverse(it.cycles));
    longest.map_or(Span::default(), |(id, _)| graph[id].span)
}

/// The declaration of a port, or else the longest count.
fn place_of(graph: &Graph, net: Option<BoardNet>) -> Span {
    match net {
        Some(BoardNet::Condition(bit)) => graph[graph.condition_bits[bit as usize]].span,
        Some(BoardNet::Microop(bit)) => graph[graph.microop_bits[bit as usize]].span,
        _ => longest_count(graph),
    }
}

fn error(span: Span, lack: &str, help: &str) -> Box<Diagnostic> {
    let message = format!("the unit does not fit a GAL22V10: {lack}");
    Diagnostic::new(Code::LimitExceeded, span, message).help(help).into()
}

/// For a graph that is too large to be spelt out.
pub fn of_states(graph: &Graph) -> Box<Diagnostic> {
    let cycles = graph.operators().map(|(_, it)| it.cycles).fold(0, u64::saturating_add);
    let registers: usize = graph.registers.iter().map(|it| it.width as usize).sum();
    let ports = graph.microop_range().map(|bit| graph.port_of(bit));
    let needed = (u64::BITS - cycles.saturating_sub(1).leading_zeros()) as usize
        + registers
        + ports.filter(|port| port.held || port.registered).count();
    if needed <= CELLS {
        let lack = format!("its table is too large to be tried (at most {MOST_TRANSITIONS} rows)");
        let widest = graph.vertices.iter().max_by_key(|it| it.arms().len());
        return error(
            widest.map_or(Span::default(), |it| it.span),
            &lack,
            "test fewer conditions in one cycle",
        );
    }
    let excess = needed - CELLS;
    let lack =
        format!("its flip-flops need about {needed} macrocells, {excess} more than the {CELLS}");
    error(longest_count(graph), &lack, SHORTER_COUNTS)
}

pub fn of_cells(graph: &Graph, plan: &OutputPlan) -> Box<Diagnostic> {
    let (needed, state, outputs) = (plan.cells(), plan.state_bits(), plan.output_cells());
    let lack = format!(
        "it needs {needed} macrocells ({state} for its state, {outputs} for outputs), {} more than \
         the {CELLS}",
        needed - CELLS
    );
    let help =
        "only an output that is neither `registered` nor conditional can come from an EEPROM";
    if outputs <= state {
        return error(longest_count(graph), &lack, SHORTER_COUNTS);
    }
    let takes_cell =
        |&bit: &u32| matches!(plan.sources[bit as usize], Driver::FlipFlop(_) | Driver::Gates);
    let last = graph.microop_range().rfind(takes_cell).map(BoardNet::Microop);
    error(place_of(graph, last), &lack, help)
}

pub fn of_logic(graph: &Graph, logic: &Equations) -> Box<Diagnostic> {
    let (pins, driven) = (logic.pins(), logic.sums.len());
    if pins > SIGNAL_PINS {
        let lack = format!(
            "it needs {pins} signal pins ({} in, {driven} out), {} more than the {SIGNAL_PINS}",
            pins - driven,
            pins - SIGNAL_PINS
        );
        let last = (0..graph.condition_bits.len() as u32).next_back().map(BoardNet::Condition);
        return error(place_of(graph, last), &lack, "combine some conditions outside the unit");
    }
    let sums = logic.overflows().map(|(sum, room)| {
        format!("{} needs {} and has {room}", quoted(&sum.wire.name(graph)), sum.cell.terms.len())
    });
    let missing = counted(logic.missing_terms(), "product term");
    let lack = format!("it lacks {missing} ({})", sums.collect::<Vec<_>>().join(", "));
    let help = "simpler guards take fewer terms, and a larger `--effort` tries more state codes";
    error(place_of(graph, logic.overflows().next().map(|(sum, _)| sum.wire)), &lack, help)
}
