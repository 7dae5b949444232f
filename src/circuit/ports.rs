//! The outside of a unit: its name, its opening comment and its ports.

use super::expr::{Expr, NetId};
use super::header;
use super::module::{Module, NetKind, Remark};
use crate::diagnostic::Span;
use crate::graph::{Graph, Pin, Port, SignalKind};

/// What the outside of a unit shows of the way it is built.
pub struct Outline {
    /// For the opening comment, such as `structure moore, one-hot`.
    pub build: String,
    /// The structure adds cycles, so there is a `stall` port even with `autostart`.
    pub stalls: bool,
    /// The widths of the address and the word of a memory outside the unit.
    pub external: Option<(u32, u32)>,
}

/// The ports by their meaning. They carry pin levels.
pub struct PortNets {
    pub reset: NetId,
    pub enable: Option<NetId>,
    pub start: Option<NetId>,
    /// By condition bit.
    pub conditions: Vec<Expr>,
    /// By microoperation bit.
    pub microops: Vec<Expr>,
    pub busy: Option<NetId>,
    pub stall: Option<NetId>,
    /// The address and the data of an external memory.
    pub rom: Option<(NetId, NetId)>,
}

/// A module with its ports and nothing in it.
pub fn declare(graph: &Graph, outline: Outline) -> (Module, PortNets) {
    let interface = &graph.interface;
    let is_started = !interface.autostart;
    let has_stall = is_started || outline.stalls;
    let mut header = vec![format!("Algorithm {}, {}.", graph.name, outline.build), String::new()];
    header.extend(header::timing(interface, has_stall));
    let mut module = Module::new(graph.name.clone(), header);
    module.docs = graph.docs.clone();
    module.has_exact_ports = interface.autostart || interface.pins().any(|pin| pin.span.is_some());

    let clock = pin(&mut module, &interface.clock);
    let reset = pin(&mut module, &interface.reset);
    let enable = interface.enable.as_ref().map(|enable| pin(&mut module, enable));
    let start = is_started.then(|| module.net(NetKind::Input, "start", None));
    let mut signals = Vec::new();
    let [conditions, microops] = [SignalKind::Condition, SignalKind::Microop]
        .map(|kind| signal_ports(&mut module, graph, kind, &mut signals));
    signals.sort();
    module.signal_ports = signals.into_iter().map(|(_, net)| net).collect();
    let busy = is_started.then(|| module.net(NetKind::Output, "busy", None));
    let stall = has_stall.then(|| module.net(NetKind::Output, "stall", None));
    let rom = outline.external.map(|(address_width, word_width)| {
        (
            module.net(NetKind::Output, "rom_address", Some(address_width.max(1))),
            module.net(NetKind::Input, "rom_data", Some(word_width)),
        )
    });

    module.clocking.clock = Some(clock);
    module.clocking.falling_edge = interface.falling_edge;
    module.clocking.async_reset =
        interface.async_reset.then(|| Expr::from(reset).with_polarity(!interface.reset.active_low));
    (module, PortNets { reset, enable, start, conditions, microops, busy, stall, rom })
}

/// The user's names that one of the unit's fixed ports has too, and where each is declared.
pub fn clashes(graph: &Graph, stalls: bool) -> impl Iterator<Item = (&str, Span)> {
    let (interface, is_started) = (&graph.interface, !graph.interface.autostart);
    let is_fixed = move |name: &str| match name {
        "start" | "busy" => is_started,
        "stall" => is_started || stalls,
        _ => interface.pins().any(|pin| pin.span.is_none() && pin.name == name),
    };
    let pins = interface.pins().filter_map(|pin| Some((pin.name.as_str(), pin.span?)));
    let signals = graph.signals.iter().map(|signal| (signal.name.as_str(), signal.span));
    pins.chain(signals).filter(move |(name, _)| is_fixed(name))
}

fn pin(module: &mut Module, pin: &Pin) -> NetId {
    let net = module.net(NetKind::Input, &pin.name, None);
    module[net].remark.note = note(Port { active_low: pin.active_low, ..Port::default() });
    net
}

/// Adds a port for each signal of a kind, and gives their bits. `nets` gains each signal's index
/// and net.
fn signal_ports(
    module: &mut Module,
    graph: &Graph,
    kind: SignalKind,
    nets: &mut Vec<(usize, NetId)>,
) -> Vec<Expr> {
    let direction = if kind == SignalKind::Condition { NetKind::Input } else { NetKind::Output };
    let (mut bits, mut docs_above) = (Vec::new(), &None);
    for (index, signal) in graph.signals.iter().enumerate().filter(|(_, it)| it.kind == kind) {
        // The signals of one declaration share its comment.
        let docs = signal.docs.clone().filter(|_| signal.docs != *docs_above);
        docs_above = &signal.docs;
        let net = module.net(direction, &signal.name, signal.is_field.then(|| signal.width()));
        module[net].remark = Remark { docs, note: note(signal.port) };
        bits.extend(module.bits(net));
        nets.push((index, net));
    }
    bits
}

fn note(port: Port) -> String {
    let traits =
        [(port.active_low, "active low"), (port.held, "held"), (port.registered, "registered")];
    let words: Vec<&str> = traits.iter().filter(|it| it.0).map(|it| it.1).collect();
    words.join(", ")
}
