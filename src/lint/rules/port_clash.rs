//! `port-clash`: a signal with the name of one of the unit's own ports.

use crate::circuit::ports;
use crate::diagnostic::{Code, quoted};
use crate::lint::context::Context;
use crate::lint::findings::Findings;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for (name, span) in ports::clashes(context.graph, context.editor.has_stalls()) {
        findings.report(Code::PortClash, span, |start| {
            let other_way = match name {
                "clk" => ", or give the clock another name with `clock NAME`",
                "rst" => ", or give the reset another name with `reset NAME`",
                _ if context.graph.interface.autostart => "",
                _ => ", or add `autostart`, which has no `start`, `busy` or `stall`",
            };
            start(format!("the unit has a port {} of its own", quoted(name)))
                .label("one of the two is renamed in the HDL, so wiring by name can miss it")
                .help(format!("rename this one{other_way}"))
        });
    }
}
