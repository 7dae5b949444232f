//! Matches the ports of two units by name, before their behaviour is compared.

use rustc_hash::FxHashMap;

use super::model::SymbolicModel;
use crate::diagnostic::counted;
use crate::graph::{Graph, Pin, Signal, SignalKind};
use crate::logic::Literal;

/// A literal is negated where only one of the two pins is active low.
pub struct PortMap {
    /// For each condition bit of the second unit, the matching bit of the first.
    pub conditions: Vec<Literal>,
    /// For each microoperation bit of the first unit, the matching bit of the second.
    pub microops: Vec<Literal>,
}

/// What one unit has, and what the other has in its place.
pub type PortDifference = [String; 2];

impl PortMap {
    pub fn new(models: [&SymbolicModel<'_>; 2]) -> Result<Self, Vec<PortDifference>> {
        let [first, second] = models.map(|model| model.graph);
        let [ours, theirs] = models.map(fixed_ports);
        let fixed = ours.into_iter().zip(theirs).filter(|(ours, theirs)| ours != theirs);
        let mut differences: Vec<PortDifference> = fixed.map(Into::into).collect();
        let [ours, theirs] = [first, second].map(by_name);
        for signal in &first.signals {
            let counterpart = theirs.get(signal.name.as_str());
            if counterpart.is_none_or(|counterpart| {
                (counterpart.kind, counterpart.width()) != (signal.kind, signal.width())
            }) {
                let other =
                    counterpart.map_or_else(|| format!("no `{}`", signal.name), |it| describe(it));
                differences.push([describe(signal), other]);
            }
        }
        let extra = second.signals.iter().filter(|it| !ours.contains_key(it.name.as_str()));
        differences.extend(extra.map(|it| [format!("no `{}`", it.name), describe(it)]));
        if !differences.is_empty() {
            return Err(differences);
        }
        Ok(Self {
            conditions: counterparts(second.signals_of(SignalKind::Condition), &ours),
            microops: counterparts(first.signals_of(SignalKind::Microop), &theirs),
        })
    }
}

fn by_name(graph: &Graph) -> FxHashMap<&str, &Signal> {
    graph.signals.iter().map(|signal| (signal.name.as_str(), signal)).collect()
}

fn counterparts<'a>(
    signals: impl Iterator<Item = &'a Signal>,
    others: &FxHashMap<&str, &Signal>,
) -> Vec<Literal> {
    let bits = |signal: &Signal| {
        let counterpart = others[signal.name.as_str()];
        let is_alike = counterpart.port.active_low == signal.port.active_low;
        counterpart.bits.clone().map(move |bit| Literal::new(bit, is_alike))
    };
    signals.flat_map(bits).collect()
}

fn describe(signal: &Signal) -> String {
    let direction = if signal.kind == SignalKind::Condition { "input" } else { "output" };
    format!("the {direction} `{}` of {}", signal.name, counted(signal.width() as usize, "bit"))
}

fn fixed_ports(model: &SymbolicModel<'_>) -> [String; 5] {
    let interface = &model.graph.interface;
    let pin = |pin: &Pin| {
        format!("`{}`, active {}", pin.name, if pin.active_low { "low" } else { "high" })
    };
    let edge = if interface.falling_edge { "falling" } else { "rising" };
    let timing = if interface.async_reset { "asynchronous" } else { "synchronous" };
    let enable = interface.enable.as_ref();
    let has_stall = !interface.autostart || model.may_stall();
    [
        format!("the clock `{}`, on its {edge} edge", interface.clock.name),
        format!("the {timing} reset {}", pin(&interface.reset)),
        enable.map_or("no enable".into(), |it| format!("the enable {}", pin(it))),
        if interface.autostart { "no `start` or `busy`" } else { "`start` and `busy`" }.into(),
        if has_stall { "the output `stall`" } else { "no `stall`" }.into(),
    ]
}
