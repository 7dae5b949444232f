//! Reports and pictures of a module with a data path.

use roxmltree::Document;

use crate::chart::assert_tidy;
use crate::drawing::Drawing;
use crate::reading::{emit, rows, text_table};
use crate::support::gsac;

const GCD: &str = "\
algorithm gcd
inputs x[16], y[16]
outputs a[16], done, ticks[4]
registers b[16]
wire near = a - b < 2
always near / ticks := ticks + 1
init: a := x, b := y
compare: nop
_: priority {
  a == b              -> finish
  a > b / a := a - b  -> compare
  else / b := b - a   -> compare
}
finish: done for 3 then b := 0 -> end
";

const TRANSFERS: [&str; 5] = ["a := a - b", "a := x", "b := 0", "b := b - a", "b := y"];

/// The meanings in a table of lines such as `y3: a := a - b`, in the order of the alphabet.
fn meanings(report: &str, heading: &str, letter: char) -> Vec<String> {
    let mut meanings = Vec::new();
    for row in &text_table(report, heading)[1..] {
        let (name, meaning) = row[0].split_once(": ").unwrap();
        assert!(name.strip_prefix(letter).unwrap().parse::<u8>().is_ok(), "{name}");
        meanings.push(meaning.to_owned());
    }
    meanings.sort();
    meanings
}

#[test]
fn the_report_lists_the_data_path_and_what_joins_it_to_the_control_unit() {
    let report = emit(GCD, "counter", "report");
    assert_eq!(meanings(&report, "Microoperations", 'y'), TRANSFERS);
    assert_eq!(meanings(&report, "Conditions", 'x'), ["a == b", "a > b"]);
    let storage = "Name | Bits | Is
        a | 16 | register, 0 after reset
        ticks | 4 | register, 0 after reset
        b | 16 | register, 0 after reset
        near | 1 | wire near = a - b < 2";
    assert_eq!(text_table(&report, "Data path"), rows(storage));
    assert_eq!(text_table(&report, "In every cycle")[1], ["always near / ticks := ticks + 1"]);
    let ports: Vec<_> = text_table(&report, "Ports").iter().map(|row| row[..3].join(" ")).collect();
    assert_eq!(ports[4..8], ["x in 16", "y in 16", "a out 16", "done out 1"]);
}

#[test]
fn the_chart_holds_the_transfers_and_comparisons() {
    let drawing = Drawing::read(&emit(GCD, "counter", "svg"));
    assert_tidy(&drawing, GCD);
    for wanted in TRANSFERS.into_iter().chain(["a == b", "a > b"]) {
        assert!(drawing.texts.iter().any(|(text, _)| text.ends_with(wanted)), "{wanted}");
    }
}

#[test]
fn the_block_diagram_has_the_data_path_with_its_registers_and_ports() {
    let page = emit(GCD, "counter", "html");
    let diagram = page.split("<figure").nth(1).unwrap();
    for text in ["Data path", "b[16]", "x[16]", "microoperations (5)", "conditions (2)", "Y (1)"] {
        assert!(diagram.contains(&format!(">{text}</text>")), "{text}");
    }
}

#[test]
fn the_timing_diagram_shows_each_value_of_a_register() {
    let svg = gsac(&["sim", "-", "--set", "x=35", "--set", "y=14", "--format", "svg"], GCD).ok();
    let document = Document::parse(&svg).unwrap();
    let texts = || document.descendants().filter(|it| it.has_tag_name("text"));
    let lane = |name: &str| -> Vec<&str> {
        let y = texts().find(|it| it.text() == Some(name)).unwrap().attribute("y");
        texts().filter(|it| it.attribute("y") == y).filter_map(|it| it.text()).collect()
    };
    assert_eq!(lane("a"), ["a", "0", "35", "21", "7"]);
    assert_eq!(lane("b")[..4], ["b", "0", "14", "7"]);
    assert!(texts().all(|it| it.text() != Some("y1")));
}
