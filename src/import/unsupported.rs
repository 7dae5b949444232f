//! Recognises text formats that people try to import and gsac does not read, to say what to do.

use super::findings::malformed;
use super::table;
use crate::diagnostic::{Diagnostic, Span};

const AS_TABLE: &str =
    "write a table with a row of `state, condition, next, outputs` for each arrow";
const BY_YOSYS: &str = "Yosys can write its state machine as KISS2; see the manual on importing";

/// How a line begins, what the file then is, and the advice.
const SIGNS: &[(&[&str], &str, &str)] = &[
    (&["stateDiagram", "flowchart TD", "flowchart TB", "flowchart LR"], "a drawing", AS_TABLE),
    (
        &["graph TD", "graph TB", "graph LR", "@startuml", "digraph ", "digraph{"],
        "a drawing",
        AS_TABLE,
    ),
    (&["<mxfile", "<mxGraphModel", "<svg"], "a drawing", AS_TABLE),
    (&["<qfsmproject"], "a drawing", "export it from Qfsm as KISS, and import that"),
    (&["<Workbook", "<office:spreadsheet"], "a workbook", "save the sheet as CSV, and import that"),
    (&["endmodule"], "Verilog", BY_YOSYS),
];

/// The error for such a text, unless it is a page that has a table too.
pub fn unsupported_format(text: &str) -> Option<Diagnostic> {
    let (_, what, help) = text.split(['\n', '\r']).find_map(|line| {
        // An XML file may be one line.
        let line = line.rsplit("?>").next()?.trim_start();
        SIGNS.iter().find(|(signs, ..)| signs.iter().any(|sign| line.starts_with(sign)))
    })?;
    let message = format!("this file is {what}, which is not read");
    (!table::has_states(text)).then(|| malformed(Span::default(), message).help(*help))
}
