//! Tests of the editor's features on the forms of the data path.

use super::hover::shown;
use super::*;
use crate::diagnostic::apply_edits;
use crate::ide::completion::completions;
use crate::ide::{navigation, rename, selection, symbols};

pub(super) const TEXT: &str = "\
const N = 4
inputs go, data[8]
outputs done
/// The running sum.
registers sum[8], mode[2] { idle = 0, busy = 1 }, turn[2] { left = 1 }
wire big = sum + data > N
memory m[16][8]
signed sum
default sum = 5
always go / m[sum[3:0]] := data, turn := left
add: sum := sum + m[0] until big then mode := busy
_: done = mode == busy -> add
";

/// `marked` is a piece of the text with a cursor in it.
fn at(marked: &str) -> (SourceFile, u32) {
    let (source, offset) = at_cursor(&TEXT.replacen(&marked.replace("$0", ""), marked, 1));
    assert!(!source.has_errors(), "{:?}", source.analysis.errors);
    (source, offset)
}

#[test]
fn hovers_give_widths() {
    assert_eq!(
        shown(at("add: $0sum")),
        "register `sum`\nThe running sum.\nWidth: 8 bits, signed\n\
         Starts as: `5` at power-up and after reset\nUsed in: `big`, `always`, `add`"
    );
    assert_eq!(
        shown(at("until $0big")),
        "wire `big`\nWidth: 1 bit\nValue: `sum + data > N`\nUsed in: `add`"
    );
    assert_eq!(
        shown(at("+ $0m")),
        "memory `m`\nWords: 16, all 0 at power-up\nWidth: 8 bits\nUsed in: `always`, `add`"
    );
    assert_eq!(shown(at(":= $0data")), "input `data`\nWidth: 8 bits\nRead in: `big`, `always`");
    assert_eq!(
        shown(at(":= $0busy")),
        "value `busy`\nField: `mode`\nValue: `1`\nUsed in: `add`, `add+1`"
    );
}

#[test]
fn hovers_explain_the_keywords() {
    assert!(shown(at("$0then")).contains("only in the cycle in which the vertex is left"));
    assert!(shown(at("sum $0:=")).contains("at the edge that ends this cycle"));
    assert!(shown(at_cursor("no-$0reset\na: nop -> end")).contains("no reset port"));
    let whenever = shown(at_cursor("inputs x\n$0whenever x -> a\na: nop -> end"));
    assert!(whenever.contains("does not cancel") && whenever.contains("starts again"));
}

#[test]
fn completion_offers_what_can_be_read_or_written() {
    let offered = |typed: &str| {
        let (source, offset) = at_cursor(&format!("{TEXT}{typed}\n"));
        let labels: Vec<_> =
            completions(&source, offset).items.into_iter().map(|it| it.label).collect();
        labels.join(" ")
    };
    let data = "done sum mode turn big m";
    assert_eq!(offered("v: done, $0"), data);
    assert_eq!(offered("v: nop for 2 then $0"), data);
    assert_eq!(offered("v: mode := $0"), format!("idle busy N go data {data}"));
    assert_eq!(offered("v: sum := m[$0"), format!("N go data {data} clog2"));
    assert_eq!(offered("cover $0"), format!("go data {data}"));
    assert_eq!(offered("v: nop until go $0"), "then");
    assert_eq!(offered("no-res$0"), "reset");
    assert!(
        offered("$0").contains("inputs outputs registers wire memory signed no-reset always cover")
    );
}

#[test]
fn rename_and_navigation_reach_into_expressions() {
    let renamed = |marked: &str, name: &str| {
        let (source, offset) = at(marked);
        rename::rename(&source, offset, name).map(|edits| apply_edits(TEXT, &edits))
    };
    let total = TEXT.replace("sum", "total").replace("running total", "running sum");
    assert_eq!(renamed("m[$0sum", "total"), Ok(total));
    assert_eq!(renamed("$0big", "over"), Ok(TEXT.replace("big", "over")));
    assert_eq!(renamed("== $0busy", "left"), Ok(TEXT.replace("busy", "left")));
    assert_eq!(renamed("$0big", "data"), Err("There is already an input named `data`.".into()));
    assert_eq!(renamed("$0busy", "idle"), Err("There is already a value named `idle`.".into()));
    let (source, offset) = at("+ $0m");
    let definition = navigation::definition(&source, offset);
    assert!(bracketed(&source, definition).contains("memory [m][16]"));
    assert_eq!(navigation::occurrences(&source, offset).len(), 3);
}

#[test]
fn the_outline_lists_data_with_its_values() {
    let outline = symbols::outline(&at("$0add").0);
    let shown: Vec<_> = outline
        .iter()
        .map(|it| format!("{} {} {}", it.kind.noun(), it.name, it.children.len()))
        .collect();
    assert_eq!(
        shown[4..9],
        ["register sum 0", "register mode 2", "register turn 1", "wire big 0", "memory m 0"]
    );
}

#[test]
fn a_selection_grows_through_an_expression() {
    let (source, offset) = at("+ da$0ta");
    let pieces: Vec<_> =
        selection::enclosing(&source, offset).iter().map(|span| span.of(TEXT)).collect();
    assert_eq!(pieces[..4], ["data", "sum + data", "sum + data > N", "big = sum + data > N"]);
}

#[test]
fn a_vertex_shows_its_transfers_and_comparisons_as_written() {
    let hover = shown(at("$0add:"));
    assert!(hover.contains("Sets: `sum := sum + m[0]`"), "{hover}");
    assert!(hover.contains("big / mode := busy") && hover.contains("\n!big "), "{hover}");
}
