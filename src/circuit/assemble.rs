//! Makes the module that is printed from the proven netlist of a control unit.

use std::collections::{BTreeMap, BTreeSet};

use super::eval::item_on_loop;
use super::expr::NetId;
use super::module::Module;
use super::outputs::OutputStage;
use super::ports::PortNets;
use super::shell::{Shell, ShellCounters};
use super::{data, one_hot};
use crate::analysis::Design;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;

/// Past so many vertices, the names would double a file that nobody reads in a waveform.
const MOST_VERTICES: usize = 20_000;

/// A comment gives no more spellings of one count.
const MOST_SPELLINGS: usize = 3;

/// Joins the data path to the control unit, and adds what helps to read the whole.
pub fn assemble(
    design: &Design<'_>,
    mut module: Module,
    ports: &PortNets,
) -> Result<Module, Box<Diagnostic>> {
    let (graph, interface) = (design.graph, &design.graph.interface);
    module.keep_ports(ports.pin_count);
    if !interface.has_reset {
        module.clocking.async_reset = None;
    }
    if !graph.datapath.is_empty() {
        data::join(&mut module, graph, ports);
        if let Some(item) = item_on_loop(&module) {
            module.refuse(format!("a loop through `{}`", module.show(item)));
        }
    }
    name_vertices(&mut module, graph, ports);
    if !interface.has_reset {
        module.tie(ports.reset, interface.reset.active_low);
    }
    explain_counts(&mut module, design);
    let constants = design.analysis.constant_values();
    if !constants.is_empty() {
        module.header.extend([String::new(), format!("Constants: {}.", constants.join(", "))]);
    }
    module.check().and(Ok(module))
}

/// Ends the hardware of a module, and sees to it that the module can name its vertices.
///
/// A searched core merges vertices, so its flip-flops cannot tell them apart. It gets a one-hot
/// machine beside it that reads the same inputs, for simulation only.
fn name_vertices(module: &mut Module, graph: &Graph, ports: &PortNets) {
    module.end_hardware();
    if graph.operators().count() > MOST_VERTICES {
        module.vertex_names = None;
    } else if module.vertex_names.is_none() {
        let first = module.nets.len();
        let outputs = OutputStage::at_ports(graph, ports);
        let shell =
            Shell::with_ports(module, graph, ports.clone(), outputs, &ShellCounters::all(graph));
        let drive = one_hot::build(module, &shell);
        shell.add_registers(module, &drive);
        for net in &mut module.nets[first..] {
            net.name.insert_str(0, "sim_");
            net.remark.docs = None;
        }
    }
}

/// Writes behind each compare of the timer what the source calls its count.
fn explain_counts(module: &mut Module, design: &Design<'_>) {
    let mut spellings = BTreeMap::<u64, Vec<String>>::new();
    for (id, operator) in design.graph.operators().filter(|(_, it)| it.cycles > 1) {
        let (cycles, known) = (operator.cycles, spellings.entry(operator.cycles).or_default());
        let Some(written) = design.analysis.written_count(id) else { continue };
        let is_number = written.replace('_', "") == cycles.to_string();
        let spelling = if is_number { written } else { format!("{written} = {cycles}") };
        if known.len() < MOST_SPELLINGS && !known.contains(&spelling) {
            known.push(spelling);
        }
    }
    let counts: BTreeSet<(NetId, u64)> = module.timer_compares.iter().copied().collect();
    module.annotate(|net| {
        let ended = counts.range((net, 0)..=(net, u64::MAX));
        let known: Vec<&str> =
            ended.filter_map(|it| spellings.get(&it.1)).flatten().map(String::as_str).collect();
        (!known.is_empty()).then(|| format!("for {}", known.join(", ")))
    });
}
