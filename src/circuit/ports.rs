//! The outside of a unit: its name, its opening comment and its ports.

use super::expr::{Expr, NetId};
use super::header;
use super::module::{Module, NetKind, Remark};
use crate::diagnostic::Span;
use crate::graph::{Graph, Pin, Port, PortSignal, SignalKind};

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
#[derive(Clone)]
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
    /// By signal of the control unit.
    pub signals: Vec<NetId>,
    /// By signal of the data path: its port, if it has one.
    pub data: Vec<Option<NetId>>,
    /// How many of the module's ports are pins of the whole unit. These come first.
    pub pin_count: usize,
}

/// The module of a control unit, with its ports and nothing in it.
///
/// After the pins it has a port for each internal signal, and for the reset if that has no pin.
/// So every control unit is built and proven alike, and only then joined to its data path.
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
    let reset = interface.has_reset.then(|| pin(&mut module, &interface.reset));
    let enable = interface.enable.as_ref().map(|enable| pin(&mut module, enable));
    let start = is_started.then(|| module.net(NetKind::Input, "start", None));
    let (mut signals, data) = signal_ports(&mut module, graph);
    let busy = is_started.then(|| module.net(NetKind::Output, "busy", None));
    let stall = has_stall.then(|| module.net(NetKind::Output, "stall", None));
    let rom = outline.external.map(|(address_width, word_width)| {
        (
            module.net(NetKind::Output, "rom_address", Some(address_width.max(1))),
            module.net(NetKind::Input, "rom_data", Some(word_width)),
        )
    });

    let pin_count = module.nets.len();
    let reset = reset.unwrap_or_else(|| pin(&mut module, &interface.reset));
    for (index, signal) in graph.signals.iter().enumerate() {
        if let Some(meaning) = &signal.meaning {
            let net =
                module.net(direction(signal.kind == SignalKind::Condition), &signal.name, None);
            module[net].remark.note = format!("{}: {meaning}", signal.name);
            signals[index] = net;
        }
    }
    let [conditions, microops] = [SignalKind::Condition, SignalKind::Microop].map(|kind| {
        let of_kind = graph.signals.iter().zip(&signals).filter(|(it, _)| it.kind == kind);
        of_kind.flat_map(|(_, &net)| module.bits(net)).collect()
    });

    module.clocking.clock = Some(clock);
    module.clocking.falling_edge = interface.falling_edge;
    module.clocking.async_reset =
        interface.async_reset.then(|| Expr::from(reset).with_polarity(!interface.reset.active_low));
    let ports = PortNets {
        reset,
        enable,
        start,
        conditions,
        microops,
        busy,
        stall,
        rom,
        signals,
        data,
        pin_count,
    };
    let in_order = in_source_order(graph).into_iter();
    module.signal_ports = in_order.filter_map(|port| ports.of(port)).collect();
    (module, ports)
}

/// A module with the pins of the whole unit as its ports, and nothing in it.
pub fn outside(graph: &Graph, outline: Outline) -> (Module, PortNets) {
    let (mut module, ports) = declare(graph, outline);
    module.keep_ports(ports.pin_count);
    (module, ports)
}

/// The name of a signal that has a port, and where it is declared.
pub fn declaration(graph: &Graph, port: PortSignal) -> (&str, Span) {
    match port {
        PortSignal::Control(id) => (&graph[id].name, graph[id].span),
        PortSignal::Data(id) => (&graph.datapath[id].name, graph.datapath[id].span),
    }
}

/// The signals that have a port, inputs and outputs together in the order of their declaration.
pub fn in_source_order(graph: &Graph) -> Vec<PortSignal> {
    let mut ports = graph.ports();
    ports.sort_by_key(|&port| match port {
        PortSignal::Control(id) => (id.index(), usize::MAX),
        PortSignal::Data(id) => {
            (graph.datapath[id].port.map_or(0, |it| it.position as usize), id.index())
        }
    });
    ports
}

impl PortNets {
    pub fn of(&self, port: PortSignal) -> Option<NetId> {
        match port {
            PortSignal::Control(id) => Some(self.signals[id.index()]),
            PortSignal::Data(id) => self.data[id.index()],
        }
    }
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
    let signals = in_source_order(graph).into_iter().map(|port| declaration(graph, port));
    pins.chain(signals).filter(move |(name, _)| is_fixed(name))
}

fn pin(module: &mut Module, pin: &Pin) -> NetId {
    let net = module.net(NetKind::Input, &pin.name, None);
    module[net].remark.note = note(Port { active_low: pin.active_low, ..Port::default() }, false);
    net
}

/// Adds the port of each signal that has one, and gives the nets as [`PortNets`] holds them.
fn signal_ports(module: &mut Module, graph: &Graph) -> (Vec<NetId>, Vec<Option<NetId>>) {
    let mut signals = vec![NetId::new(0); graph.signals.len()];
    let mut data = vec![None; graph.datapath.signals.len()];
    let mut above = (true, &None);
    for port in graph.ports() {
        let (name, is_input) = (declaration(graph, port).0, graph.is_input(port));
        let net = module.net(direction(is_input), name, None);
        let (docs, width, note) = match port {
            PortSignal::Control(id) => {
                signals[id.index()] = net;
                let signal = &graph[id];
                (&signal.docs, signal.is_field.then(|| signal.width()), note(signal.port, false))
            }
            PortSignal::Data(id) => {
                data[id.index()] = Some(net);
                let signal = &graph.datapath[id];
                let active_low = signal.port.is_some_and(|port| port.active_low);
                let note = note(Port { active_low, ..Port::default() }, signal.is_signed);
                (&signal.docs, signal.is_vector.then_some(signal.width), note)
            }
        };
        module[net].width = width;
        // The signals of one declaration share its comment.
        module[net].remark =
            Remark { docs: docs.clone().filter(|_| (is_input, docs) != above), note };
        above = (is_input, docs);
    }
    (signals, data)
}

fn direction(is_input: bool) -> NetKind {
    if is_input { NetKind::Input } else { NetKind::Output }
}

fn note(port: Port, is_signed: bool) -> String {
    let traits = [
        (is_signed, "signed"),
        (port.active_low, "active low"),
        (port.held, "held"),
        (port.registered, "registered"),
    ];
    let words: Vec<&str> = traits.iter().filter(|it| it.0).map(|it| it.1).collect();
    words.join(", ")
}
