//! What each form of the language means.

#[path = "../support/mod.rs"]
mod support;

mod data;
mod wide_guards;

use support::tables::synth;

const READER: &str = "\
/// Reads one word.
algorithm reader
microops rd, wr, load, y1..y4
microops alu[2] { pass = 0, add = 1, sub = 2 }
conditions ready, parity, zero
conditions op[3] { nothing = 0, sum = 0b001 }
exclusive rd, wr
load affects zero

fetch: rd, y1
poll: if ready then latch else poll
latch: load
_: alu = sub, y2
decode: branch {
  parity -> fetch
  !parity & op == sum -> store
  !parity & op == 0b1** & !zero -> done
  else -> end
}
store: wr, y3, y4
done: nop -> end

chain first @000 = fetch
class polling = first
";

#[track_caller]
fn assert_same(plain: &str, other: &str) {
    assert_eq!(synth(plain, "counter"), synth(other, "counter"));
}

#[test]
fn every_form_together() {
    let unit = synth(READER, "code-sharing");
    assert_eq!(unit.algorithm, "reader");
    assert_eq!(unit.chain_list(), "fetch | <wait poll> | latch latch+1 | store done | <end>");
    assert_eq!(["M", "N", "L"].map(|name| unit.parameters[name]), [7, 9, 6]);
    assert_eq!(unit.cell_of("latch+1").microops, ["y2", "alu[1]"]);
    assert_eq!(
        (unit.classes[0].name.as_str(), unit.classes[0].chains.join(" ")),
        ("polling", "first α2".into())
    );
    let guard_to =
        |to: &str| unit.transitions.iter().find(|row| row.to == to).unwrap().when.join(" ");
    assert_eq!(guard_to("store"), "!parity !op[2] !op[1] op[0]");
    assert_eq!(guard_to("done"), "!parity !zero op[2]");
}

#[test]
fn other_spellings_mean_the_same() {
    let swaps = [
        ("->", "→"),
        ("!", "¬"),
        ("!", "~"),
        ("&", "∧"),
        ("&", "&&"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\u{a0}"),
        (", ", ",\n  "),
        ("& ", "&\n"),
        ("-> ", "-> // why\n"),
        (" & ", "\n & "),
        ("0b001", "0x1"),
        ("0b1**", "0b1_**"),
        ("{ pass = 0, add = 1, sub = 2 }", "{\npass = 0\nadd = 1\nsub = 2,\n}"),
    ];
    for (plain, other) in swaps {
        assert_same(READER, &READER.replace(plain, other));
    }
    let keywords =
        "algorithm microops conditions exclusive affects if then else branch nop end chain class";
    let shouted = keywords
        .split(' ')
        .fold(READER.to_string(), |text, word| text.replace(word, &word.to_uppercase()));
    assert_same(READER, &shouted);
}

#[test]
fn declarations_may_stand_anywhere() {
    let (declarations, vertices) = READER.split_once("\n\n").unwrap();
    assert_same(READER, &format!("{vertices}\n{declarations}"));
}

#[test]
fn keywords_are_names_where_no_statement_needs_them() {
    let source = "microops start, chain, affects, microops\nconditions class, wait\nstart affects class\n\
        microops affects wait\nstart -> start\nchain: affects -> end\nstart: start,\n chain\n\
        structure: if class & wait then chain else start\nchain start = start\nclass chain = start\n";
    let unit = synth(source, "counter");
    assert_eq!(unit.chain_list(), "start | chain");
    assert_eq!(unit.cell_of("start").microops, ["start", "chain"]);
}

#[test]
fn ranges_count_down_and_keep_their_zeros() {
    let unit =
        synth("microops d2..d0, q08..q10, β9..β10\na: q09..q10, d0..d2, β10 -> end", "moore");
    assert_eq!(unit.cell_of("a").microops, ["d2", "d1", "d0", "q09", "q10", "β10"]);
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    assert_same("microops é\nпуск: é -> пуск", "microops e\u{301}\nпуск: é -> пуск");
}

#[test]
fn contradictory_paths_and_never_have_no_rows() {
    let source = "conditions x, z\na: nop\nc: if x then d else e\nd: if x then a else b\n\
        e: if z then b else never\nb: nop -> end";
    assert_eq!(synth(source, "counter").row_list(), ["a 0 a 0 [x]", "a 0 b 1 [!x z] D1"]);
}
