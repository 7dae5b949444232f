//! Matches the ports of two units by name, before their behaviour is compared.

use rustc_hash::FxHashMap;

use super::counterexample::UnitSample;
use super::model::SymbolicModel;
use crate::diagnostic::counted;
use crate::graph::{Graph, Pin, PortSignal, SignalId};

/// Each port of the first unit, and its namesake in the second.
pub struct PortMap {
    pub inputs: Vec<[PortSignal; 2]>,
    pub outputs: Vec<[PortSignal; 2]>,
}

/// What one unit has, and what the other has in its place.
pub type PortDifference = [String; 2];

/// A port as it looks from outside, whether the control unit or the data path has it.
pub struct PortView<'a> {
    pub name: &'a str,
    is_input: bool,
    width: u32,
    pub active_low: bool,
}

impl<'a> PortView<'a> {
    pub fn of(graph: &'a Graph, port: PortSignal) -> Self {
        let (name, width, active_low) = match port {
            PortSignal::Control(id) => {
                (&graph[id].name, graph[id].width(), graph[id].port.active_low)
            }
            PortSignal::Data(id) => {
                let signal = &graph.datapath[id];
                (&signal.name, signal.width, signal.port.is_some_and(|port| port.active_low))
            }
        };
        Self { name: name.as_str(), is_input: graph.is_input(port), width, active_low }
    }

    fn describe(&self) -> String {
        let direction = if self.is_input { "input" } else { "output" };
        format!("the {direction} `{}` of {}", self.name, counted(self.width as usize, "bit"))
    }
}

impl PortMap {
    pub fn new(models: [&SymbolicModel<'_>; 2]) -> Result<Self, Vec<PortDifference>> {
        let [first, second] = models.map(|model| model.graph);
        let [ours, theirs] = models.map(fixed_ports);
        let fixed = ours.into_iter().zip(theirs).filter(|(ours, theirs)| ours != theirs);
        let mut differences: Vec<PortDifference> = fixed.map(Into::into).collect();
        let mut unmatched: FxHashMap<&str, PortSignal> =
            ports(second).map(|port| (PortView::of(second, port).name, port)).collect();
        let mut map = Self { inputs: Vec::new(), outputs: Vec::new() };
        for port in ports(first) {
            let ours = PortView::of(first, port);
            let Some(namesake) = unmatched.remove(ours.name) else {
                differences.push([ours.describe(), format!("no `{}`", ours.name)]);
                continue;
            };
            let theirs = PortView::of(second, namesake);
            if (ours.is_input, ours.width) != (theirs.is_input, theirs.width) {
                differences.push([ours.describe(), theirs.describe()]);
            } else if ours.is_input {
                map.inputs.push([port, namesake]);
            } else {
                map.outputs.push([port, namesake]);
            }
        }
        for theirs in ports(second).map(|port| PortView::of(second, port)) {
            if unmatched.contains_key(theirs.name) {
                differences.push([format!("no `{}`", theirs.name), theirs.describe()]);
            }
        }
        if differences.is_empty() { Ok(map) } else { Err(differences) }
    }

    /// Returns the outputs whose pin levels differ between the units in one cycle. A `*` in the
    /// first unit matches anything, but a `*` in the second does not match a 0 or a 1.
    pub fn differing(&self, graphs: [&Graph; 2], units: &[UnitSample]) -> Vec<[PortSignal; 2]> {
        let differs = |pair: &[PortSignal; 2]| {
            let level = |unit: usize, bit: u32| {
                let asserted = match pair[unit] {
                    PortSignal::Control(id) => {
                        units[unit].microops[(graphs[unit][id].bits.start + bit) as usize]
                    }
                    PortSignal::Data(id) => Some(units[unit].data[id.index()].bit(bit)),
                };
                asserted.map(|it| it != PortView::of(graphs[unit], pair[unit]).active_low)
            };
            (0..PortView::of(graphs[0], pair[0]).width)
                .any(|bit| level(0, bit).is_some() && level(0, bit) != level(1, bit))
        };
        self.outputs.iter().copied().filter(differs).collect()
    }
}

/// Lists the ports of the control unit and then those of the data path, in order of declaration.
fn ports(graph: &Graph) -> impl Iterator<Item = PortSignal> {
    let control =
        (0..graph.signals.len()).map(SignalId::new).filter(|&id| !graph[id].is_internal());
    let data = graph.datapath.signal_ids().filter(|&id| graph.datapath[id].port.is_some());
    control.map(PortSignal::Control).chain(data.map(PortSignal::Data))
}

/// Describes the clock, reset, enable, `start` with `busy`, and `stall` in words. Two units agree
/// on these ports exactly if the descriptions are equal.
fn fixed_ports(model: &SymbolicModel<'_>) -> [String; 5] {
    let interface = &model.graph.interface;
    let pin = |pin: &Pin| {
        format!("`{}`, active {}", pin.name, if pin.active_low { "low" } else { "high" })
    };
    let edge = if interface.falling_edge { "falling" } else { "rising" };
    let timing = if interface.async_reset { "asynchronous" } else { "synchronous" };
    let reset = format!("the {timing} reset {}", pin(&interface.reset));
    let enable = interface.enable.as_ref();
    let has_stall = !interface.autostart || model.may_stall();
    [
        format!("the clock `{}`, on its {edge} edge", interface.clock.name),
        if interface.has_reset { reset } else { "no reset".into() },
        enable.map_or("no enable".into(), |it| format!("the enable {}", pin(it))),
        if interface.autostart { "no `start` or `busy`" } else { "`start` and `busy`" }.into(),
        if has_stall { "the output `stall`" } else { "no `stall`" }.into(),
    ]
}
