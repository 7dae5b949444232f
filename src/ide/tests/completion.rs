//! Tests of completion.

use super::*;
use crate::ide::completion::completions;

const DECLARED: &str = "microops rd, wr, alu[2] { pass = 0, add = 1 }\n\
                        conditions ready, op[2] { sum = 1 }\n\
                        first: rd\n_: wr\ntest: if ready then first else end\n";

#[track_caller]
fn check(typed: &str, expected: &str) {
    let (source, offset) = at_cursor(&format!("{DECLARED}{typed}\nlast: nop -> end\n"));
    let labels: Vec<_> =
        completions(&source, offset).items.into_iter().map(|it| it.label).collect();
    assert_eq!(labels.join(" "), expected, "{typed}");
}

#[test]
fn in_an_operator_vertex() {
    check("v: $0", "rd wr alu if branch nop priority repeat call");
    check("v: rd, $0", "rd wr alu");
    check("v: rd,\n  w$0", "wr");
    check("v: alu = $0", "pass add ready op");
    check("v: rd -> $0", "first test v last end");
    check("v: rd $0", "for until");
}

#[test]
fn in_a_conditional() {
    check("v: if $0", "ready op");
    check("v: if ready & !(r$0", "ready");
    check("v: if op != $0", "sum ready op");
    check("v: if ready $0", "then");
    check("v: if ready then $0", "first test v last end never");
    check("v: if ready then v $0", "else");
    check("v: if ready then v else e$0", "end test never");
    check("v: branch {\n  ready -> first\n  $0\n}", "ready op else");
    check("v: branch {\n  else -> first\n  $0\n}", "ready op");
    check("v: branch {\n  ready -> n$0\n}", "never end");
    check("v: if op == 0b$0", "");
}

#[test]
fn in_declarations() {
    check(
        "st$0",
        "structure start reset autostart registered const assert registers no-reset assertion",
    );
    check("act$0", "active-low");
    check("cl$0", "class clock exclusive active-low");
    check("structure code-$0", "code-sharing code-transformer");
    check("start -> $0", "first test last");
    check("exclusive rd, $0", "rd wr alu");
    check("rd $0", "affects");
    check("rd affects $0", "ready op");
    check("chain c = first, $0", "first first+1 last <end>");
    check("class k = $0", "α1 α2 α3");
    check("microops $0", "");
}

#[test]
fn in_comments_only_an_allow_list_completes() {
    check("// v: $0", "");
    check("// gsac: allow(dead-arm, no-way$0", "no-way-out");
}

#[test]
fn an_item_replaces_the_word_up_to_the_cursor() {
    let (source, offset) = at_cursor("structure code-sh$0\na: nop -> end");
    assert_eq!(completions(&source, offset).span.of(&source.analysis.text), "code-sh");
}

#[test]
fn the_bound_keeps_the_names_that_begin_with_the_word() {
    let vertices: String = (0..900).map(|number| format!("az{number}: nop\n")).collect();
    let (source, offset) = at_cursor(&format!("{vertices}zz: nop -> z$0"));
    let found = completions(&source, offset);
    assert_eq!((found.items[0].label.as_str(), found.items.len()), ("zz", 200));
    assert!(found.is_incomplete);
}

#[test]
fn whole_statements_are_offered_only_where_one_begins() {
    check("dela$0", "delay");
    check("v: rd -> dela$0", "");
}
