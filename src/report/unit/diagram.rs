//! The unit's blocks and the signals between them, after the papers' structure diagrams.

use super::blocks;
use crate::analysis::Design;
use crate::datapath::{DataSignal, Driver};
use crate::diagnostic::counted;
use crate::graph::{Graph, SignalKind};
use crate::report::notation::variables;
use crate::report::picture::{
    Anchor, COLOURS, INK, LABEL, LINE_HEIGHT, Picture, Position, SMALL, Svg, clipped,
};
use crate::synth::{ControlUnit, Feedback};

const SIZE: Position = (850, 270);
/// The left and the right edge of each column of blocks.
const LOGIC: Position = (80, 190);
const ADDRESS: Position = (260, 370);
const MEMORY: Position = (490, 610);
const FLIP_FLOP: Position = (690, 780);
const TOP: i32 = 90;
const BOTTOM: i32 = 220;
/// The levels of the wires through the register, through the counter, and back to the logic.
const UPPER: i32 = 118;
const LOWER: i32 = 192;
const RETURN: i32 = 40;

pub fn draw(design: &Design<'_>) -> Svg {
    let unit = &design.unit;
    let mut picture = Picture::default();
    let (layout, conditions) = (&unit.layout, unit.parameters.l);
    let rows = format!("H = {}", layout.rows);
    block(&mut picture, LOGIC, (TOP, BOTTOM), 1, &["Addressing", "logic", &rows]);
    let pins = conditions - internal(design.graph, SignalKind::Condition);
    if pins > 0 {
        wire(
            &mut picture,
            (8, LOGIC.0),
            if pins < conditions { LOWER - 30 } else { LOWER },
            &format!("X ({pins})"),
        );
    }
    add_address(&mut picture, unit);
    let size = format!("{} × {} bits", 1u64 << layout.address_width, layout.word_width);
    block(&mut picture, MEMORY, (TOP, BOTTOM), 2, &["Control", "memory", &size]);
    add_outputs(&mut picture, design);
    add_increment(&mut picture, unit);
    add_feedback(&mut picture, unit);
    let mut size = (SIZE.0, add_blocks(&mut picture, design));
    if !design.graph.datapath.is_empty() {
        size = add_datapath(&mut picture, design.graph, size.1);
    }
    picture.finish(&format!("Block diagram of {}", layout.structure.name()), size)
}

/// The registers hang under the logic, and the timer under the memory. Returns the height.
fn add_blocks(picture: &mut Picture, design: &Design<'_>) -> i32 {
    let blocks = blocks::of(design);
    let (timer, registers): (Vec<_>, Vec<_>) = blocks.iter().partition(|it| it.purpose.is_none());
    let (top, bottom) = (SIZE.1 + 10, SIZE.1 + 66);
    let mut hang = |under: Position, lines: &[&str], down: &str, up: &str| {
        let (left, right) = (under.0 + 30, under.1 - 30);
        block(picture, (under.0 - 10, under.1 + 10), (top, bottom), 3, lines);
        picture.arrow(&[(left, BOTTOM), (left, top)]);
        picture.text(SMALL, Anchor::End, (left - 6, top - 14), down);
        if under == LOGIC {
            picture.arrow(&[(right, top), (right, BOTTOM)]);
            picture.text(SMALL, Anchor::Start, (right + 6, top - 14), up);
        } else {
            let (x, y) = (ADDRESS.0 + 20, (top + bottom) / 2);
            picture.arrow(&[(under.0 - 10, y), (x, y), (x, BOTTOM)]);
            label(picture, (x, y), up);
        }
    };
    if !registers.is_empty() {
        let width = bits(registers.iter().map(|it| it.width).sum());
        hang(LOGIC, &["Loop and return", "registers", &width], "update", "status");
    }
    if let [timer] = timer[..] {
        hang(MEMORY, &["Timer", &bits(timer.width)], "count", "hold");
    }
    if blocks.is_empty() { SIZE.1 } else { bottom + 10 }
}

/// How many of the control unit's signals of a kind have no pin.
fn internal(graph: &Graph, kind: SignalKind) -> usize {
    graph.signals_of(kind).filter(|signal| signal.is_internal()).count()
}

/// The data path stands to the right of the control unit, whose picture is `height` high, and its
/// conditions run back underneath. Returns the size of the whole.
fn add_datapath(picture: &mut Picture, graph: &Graph, height: i32) -> Position {
    let datapath = &graph.datapath;
    let sized = |name: &str, width: u32| {
        clipped(&if width == 1 { name.into() } else { format!("{name}[{width}]") })
    };
    let names = |is_wanted: fn(&DataSignal) -> bool| -> Vec<String> {
        let signals = datapath.signals.iter().filter(|it| !it.is_hidden && is_wanted(it));
        signals.map(|it| sized(&it.name, it.width)).collect()
    };
    let mut stored = names(|it| matches!(it.driver, Driver::Register { .. }));
    stored.extend(
        datapath
            .memories
            .iter()
            .map(|it| clipped(&format!("{}[{}][{}]", it.name, it.words, it.width))),
    );
    let lines = [vec!["Data path".into(), String::new()], shortened(stored, 8)].concat();
    let inputs = shortened(names(|it| it.driver == Driver::Input), 5);
    let outputs = shortened(names(|it| it.driver != Driver::Input && it.port.is_some()), 5);

    let across = (SIZE.0 + 30, SIZE.0 + 30 + (LABEL.widest(&lines) + 24).max(120));
    let end = across.1 + 28 + SMALL.widest(&inputs).max(SMALL.widest(&outputs));
    let down = (RETURN - 10, BOTTOM + 10);
    block(picture, across, down, 4, &lines.iter().map(String::as_str).collect::<Vec<_>>());
    for (names, y, ends) in [(&inputs, 110, [end, across.1]), (&outputs, 210, [across.1, end])] {
        if !names.is_empty() {
            picture.arrow(&ends.map(|x| (x, y)));
        }
        for (name, row) in names.iter().rev().zip(0..) {
            label(picture, (across.1 + 4, y - row * LINE_HEIGHT), name);
        }
    }
    if let count @ 1.. = internal(graph, SignalKind::Microop) {
        wire(picture, (MEMORY.1, across.0), UPPER, "");
        label(picture, (FLIP_FLOP.0 - 8, UPPER), &format!("microoperations ({count})"));
    }
    let count @ 1.. = internal(graph, SignalKind::Condition) else { return (end + 8, height) };
    let (x, y) = (middle(across), height + 14);
    picture.arrow(&[(x, down.1), (x, y), (40, y), (40, LOWER), (LOGIC.0, LOWER)]);
    label(picture, (FLIP_FLOP.0 - 8, y), &format!("conditions ({count})"));
    (end + 8, y + 10)
}

/// At most `most` lines, the last of which counts those that are left out.
fn shortened(mut names: Vec<String>, most: usize) -> Vec<String> {
    if names.len() > most {
        let rest = format!("and {} more", names.len() + 1 - most);
        names.splice(most - 1.., [rest]);
    }
    names
}

fn add_address(picture: &mut Picture, unit: &ControlUnit) {
    let (counter, all) = (unit.counter_width, unit.layout.address_width);
    let mut part = |name: &str, width: u32, edges, y, input: &str, output: &str| {
        block(picture, ADDRESS, edges, 0, &[name, &bits(width)]);
        wire(picture, (LOGIC.1, ADDRESS.0), y, input);
        wire(picture, (ADDRESS.1, MEMORY.0), y, &variables(output, width));
    };
    if counter == 0 || counter == all {
        let name = if counter == 0 { "Register RG" } else { "Counter CT" };
        part(name, all, (TOP, BOTTOM), UPPER, "Φ", "T");
    } else {
        part("Register RG", all - counter, (TOP, 2 * UPPER - TOP), UPPER, "Ψ", "τ");
        part("Counter CT", counter, (2 * LOWER - BOTTOM, BOTTOM), LOWER, "Φ", "T");
    }
}

fn add_outputs(picture: &mut Picture, design: &Design<'_>) {
    let unit = &design.unit;
    let (microops, stop) = (unit.parameters.n - internal(design.graph, SignalKind::Microop), 172);
    if microops > 0 {
        wire(
            picture,
            (MEMORY.1, SIZE.0 - 8),
            if microops < unit.parameters.n { 140 } else { 134 },
            &format!("Y ({microops})"),
        );
    }
    wire(picture, (MEMORY.1, FLIP_FLOP.0), stop, "yE");
    block(picture, FLIP_FLOP, (stop - 20, stop + 20), 0, &["Flip-flop", "TF"]);
    if design.graph.interface.autostart {
        return;
    }
    wire(picture, (FLIP_FLOP.1, SIZE.0 - 8), stop, "busy");
    let start = (middle(FLIP_FLOP), BOTTOM + 10);
    picture.arrow(&[start, (start.0, stop + 20)]);
    picture.text(SMALL, Anchor::Start, (start.0 + 6, start.1 - 8), "start");
}

fn add_increment(picture: &mut Picture, unit: &ControlUnit) {
    let count = 206;
    if unit.counter_width > 0 {
        let (turn, under, x) = (MEMORY.1 + 40, BOTTOM + 32, middle(ADDRESS));
        picture.arrow(&[(MEMORY.1, count), (turn, count), (turn, under), (x, under), (x, BOTTOM)]);
        label(picture, (MEMORY.1, count), "y0");
        picture.text(SMALL, Anchor::Start, (x + 8, BOTTOM + 16), "+1");
    }
}

fn add_feedback(picture: &mut Picture, unit: &ControlUnit) {
    let width = unit.layout.feedback_width;
    if width == 0 {
        return;
    }
    let into_logic = [(40, RETURN), (40, UPPER), (LOGIC.0, UPPER)];
    let tap = [(MEMORY.0 - 36, UPPER), (MEMORY.0 - 36, RETURN)];
    let lead = match unit.feedback {
        Feedback::Word => {
            vec![(MEMORY.1, TOP + 14), (MEMORY.1 + 40, TOP + 14), (MEMORY.1 + 40, RETURN)]
        }
        Feedback::Address => tap.to_vec(),
        Feedback::Transformer(_) => {
            picture.arrow(&[tap[0], tap[1], (ADDRESS.1, RETURN)]);
            block(picture, ADDRESS, (RETURN - 24, RETURN + 24), 1, &["Code", "transformer"]);
            vec![(ADDRESS.0, RETURN)]
        }
    };
    if unit.feedback != Feedback::Word {
        picture.dot(tap[0]);
    }
    picture.arrow(&[lead.as_slice(), &into_logic].concat());
    let name = match unit.feedback {
        Feedback::Address if width == unit.layout.address_width => {
            format!("address {}", variables("T", width))
        }
        Feedback::Address => format!("chain code {}", variables("τ", width)),
        Feedback::Word | Feedback::Transformer(_) => {
            format!("class code {}", variables("z", width))
        }
    };
    label(picture, into_logic[0], &name);
}

fn bits(width: u32) -> String {
    counted(width as usize, "bit")
}

fn middle((from, to): Position) -> i32 {
    (from + to) / 2
}

fn block(picture: &mut Picture, across: Position, down: Position, colour: usize, lines: &[&str]) {
    let fill = COLOURS[colour];
    let attributes =
        format!(r#"fill="{fill}" fill-opacity="0.13" stroke="{INK}" stroke-width="1.2""#);
    picture.rectangle((across.0, down.0), (across.1 - across.0, down.1 - down.0), &attributes);
    picture.centred(LABEL, (middle(across), middle(down)), lines);
}

fn wire(picture: &mut Picture, (from, to): Position, y: i32, name: &str) {
    picture.arrow(&[(from, y), (to, y)]);
    label(picture, (from, y), name);
}

fn label(picture: &mut Picture, (x, y): Position, name: &str) {
    picture.text(SMALL, Anchor::Start, (x + 8, y - 9), name);
}
