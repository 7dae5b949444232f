//! Warns of ports that an HDL renames, or whose names break a common tool.

use rustc_hash::FxHashSet;

use super::language::Language;
use super::{names, reserved};
use crate::analysis::Design;
use crate::circuit::{outline, ports};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::emit::Options;

/// For an output of this kind. Clashes with the unit's fixed ports are the linter's.
pub fn about_ports(design: &Design<'_>, options: &Options, kind: &str) -> Vec<Diagnostic> {
    let language = match kind {
        "verilog" => Language::Verilog,
        "vhdl" => Language::Vhdl,
        _ => return Vec::new(),
    };
    let (graph, outline, title) = (design.graph, outline(design, options.form), language.title());
    let linted: FxHashSet<&str> = ports::clashes(graph, outline.stalls).map(|it| it.0).collect();
    let (mut module, _) = ports::outside(graph, outline);
    if let Some(name) = &options.module {
        module.name.clone_from(name);
    }
    names::legalize(&mut module, language);

    // The named pins are the first ports.
    let pins = graph.interface.pins().zip(module.ports());
    let pins = pins.filter_map(|(pin, port)| Some((pin.name.as_str(), pin.span?, port)));
    let signals = ports::in_source_order(graph).into_iter().map(|it| ports::declaration(graph, it));
    let signals = signals.zip(&module.signal_ports).map(|(it, &port)| (it.0, it.1, &module[port]));
    let mut warnings = Vec::new();
    for (name, span, port) in pins.chain(signals).filter(|(name, ..)| !linted.contains(name)) {
        let warning = |message| Diagnostic::new(Code::PortClash, span, message);
        if port.name != name {
            let message = format!("the {title} port of {} is {}", quoted(name), quoted(&port.name));
            warnings.push(warning(message).label(format!("{title} cannot take this name here")));
        } else if language == Language::Verilog && reserved::breaks_verilator(name) {
            let message = format!("a port {} breaks `verilator --cc`", quoted(name));
            warnings.push(warning(message).label("the name is taken in the C++ that it writes"));
        }
    }
    warnings
}
