//! The report's table of ports, which are those of the Verilog module and the VHDL entity.

use super::datapath;
use crate::analysis::Design;
use crate::graph::{Pin, Port, Signal, SignalKind};
use crate::logic::Pattern;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::FieldValues;
use crate::sim::SimSignal;

pub fn add_ports(report: &mut Report, design: &Design<'_>) {
    let (graph, interface) = (design.graph, &design.graph.interface);
    let (bits, kind) = (Heading::number("Bits"), Heading::words("Is"));
    let mut table =
        ReportTable::new([Heading::code("Port"), Heading::words("Direction"), bits, kind]);
    let mut add = |name: &str, is_input: bool, width: u32, traits: &[String]| {
        let direction = if is_input { "in" } else { "out" };
        table.push([name, direction, &width.to_string(), &traits.join(", ")]);
    };
    let mut add_pin = |pin: &Pin, what: String| {
        let level = if pin.active_low { ", active low" } else { "" };
        add(&pin.name, true, 1, &[what + level]);
    };
    let edge = if interface.falling_edge { "falling" } else { "rising" };
    add_pin(&interface.clock, format!("clock, {edge} edge"));
    if interface.has_reset {
        let when = if interface.async_reset { "asynchronous" } else { "synchronous" };
        let goal = if interface.autostart { ", leads to the first vertex" } else { "" };
        add_pin(&interface.reset, format!("reset, {when}{goal}"));
    }
    if let Some(enable) = &interface.enable {
        add_pin(enable, "enable, needed for any edge to count".into());
    }
    if !interface.autostart {
        add("start", true, 1, &["runs the first vertex".into()]);
    }
    let values = FieldValues::new(graph);
    for port in graph.ports() {
        let signal = SimSignal::of(graph, port);
        let traits = match signal {
            SimSignal::Control(_, signal) => traits(signal, &values),
            SimSignal::Data(_, signal) => datapath::traits(signal),
        };
        add(signal.name(), graph.is_input(port), signal.width(), &traits);
    }
    if !interface.autostart {
        add("busy", false, 1, &["1 while the algorithm runs".into()]);
    }
    if !interface.autostart || design.unit.layout.structure.has_extra_cycle() {
        add("stall", false, 1, &["1 in a cycle that the structure added".into()]);
    }
    report.section("Ports", "", table);
    if graph.signals_of(SignalKind::Microop).any(|signal| signal.port.active_low) {
        report.paragraph("Names stand for asserted values, and words in binary have pin levels.");
    }
}

fn traits(signal: &Signal, values: &FieldValues<'_>) -> Vec<String> {
    let Port { active_low, default, default_any, held, registered } = signal.port;
    let default_value = values.shown(signal, Pattern { value: default, any: default_any });
    let traits = [
        (true, signal.kind.noun()),
        (active_low, "active low"),
        (held, "held"),
        (registered, "registered"),
        (default | default_any != 0, &format!("{default_value} by default")),
    ];
    traits.iter().filter(|(has, _)| *has).map(|(_, text)| text.to_string()).collect()
}
