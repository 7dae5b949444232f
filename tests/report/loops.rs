//! Charts and reports of the forms that real controllers use.

use crate::chart::assert_tidy;
use crate::drawing::{Drawing, Shape};
use crate::reading::emit;

const SENDER: &str = "\
/// Sends `<b>` twice.
algorithm sender
reset rst_n async
microops a, b, tx, op[2] { add = 1 }
conditions x, y, stop, code[2] { go = 2 }
active-low rst_n, b
default tx = 1
whenever stop / b -> first
first: nop
pick: priority {
  x / op = add -> one
  code == go   -> two
  else         -> first
}
one: call send
pause: a for 1000 -> first
two: repeat 9 {
  again: call send
} -> first

routine send {
  bit: tx = !y
}
";

#[test]
fn the_chart_has_ovals_one_box_for_a_count_and_each_routine_once() {
    let drawing = Drawing::read(&emit(SENDER, "counter", "svg"));
    let count = |text: &str| drawing.texts.iter().filter(|(it, _)| it == text).count();
    for (text, times) in
        [("for 1000", 1), ("tx=¬y", 1), ("call send", 2), ("9 passes", 1), ("1: x", 1)]
    {
        assert_eq!(count(text), times, "{text}");
    }
    let shape =
        |name: &str| -> &Shape { drawing.shapes.iter().find(|it| it.name == name).unwrap() };
    let next = |name: &str| drawing.follow(shape(name).area.bottom())[0].name.as_str();
    assert_eq!(next("op=add"), "one");
    assert_eq!(next("one"), "pause");
    assert_eq!((next("routine send"), next("send.bit")), ("send.bit", "return"));
    assert_eq!(next("b"), "first");
    assert_tidy(&drawing, SENDER);
}

#[test]
fn the_report_has_the_ports_the_blocks_and_what_each_row_sets() {
    let report = emit(SENDER, "counter", "report");
    let lines: Vec<String> =
        report.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    // 999 takes ten bits, 8 takes four, and one of two calls one.
    for part in [
        "rst_n in 1 reset, asynchronous, active low",
        "tx out 1 microoperation, 1 by default",
        "timer 10 pause for 1000",
        "loop counter 4 two repeats 9",
        "return register 1 send has 2 calls",
        "¬x code=go",
        "op=add return1←0",
    ] {
        assert!(lines.iter().any(|line| line.contains(part)), "{part}\n{report}");
    }
    assert!(lines.iter().any(|line| line.starts_with("whenever") && line.contains("stop")));
}

#[test]
fn only_codes_that_the_structure_uses_are_shown() {
    let heads = |structure: &str, first: &str| {
        let report = emit(SENDER, structure, "report");
        let line = report.lines().find(|line| line.starts_with(first) && line.contains("Leads to"));
        line.unwrap().split_whitespace().nth(1).unwrap().to_owned()
    };
    assert_eq!([heads("counter", "Chain"), heads("counter", "Class")], ["Address", "Leads"]);
    assert_eq!([heads("code-sharing", "Chain"), heads("code-sharing", "Class")], ["Code", "Leads"]);
    assert_eq!(heads("code-transformer", "Class"), "Code");
}

#[test]
fn backticks_in_a_comment_are_code_and_no_markup() {
    assert!(emit(SENDER, "auto", "html").contains("<p>Sends <code>&lt;b&gt;</code> twice.</p>"));
}
