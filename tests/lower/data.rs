//! How the data path divides the work with the control unit, and what is refused. Its behaviour is
//! tested in `differential`.

use crate::support::findings::{check, check_all};
use crate::support::tables::synth;

/// N and L.
fn bits(source: &str) -> [usize; 2] {
    let unit = synth(source, "counter");
    ["N", "L"].map(|name| unit.parameters[name])
}

/// Each source with the codes of all its findings.
#[track_caller]
fn assert_findings(declarations: &str, cases: &[(&str, &str)]) {
    let sources: Vec<_> = cases.iter().map(|(it, _)| format!("{declarations}\n{it}\n")).collect();
    for ((source, expected), found) in cases.iter().zip(check_all(&sources)) {
        let is_noise = |code: &&str| ["unused-signal", "not-linear"].contains(code);
        let codes: Vec<_> =
            found.iter().map(|it| it.code.as_str()).filter(|it| !is_noise(it)).collect();
        assert_eq!(codes.join(" "), *expected, "{source}\n{found:#?}");
    }
}

#[test]
fn bits_that_only_the_data_path_has_count_in_neither_n_nor_l() {
    let source = "inputs go, data[8]\noutputs ready, out[8]\n\
                  idle: ready, out := data until go\n_: out := out >> 1 -> idle";
    assert_eq!(bits(source), [3, 1]);
}

#[test]
fn equal_transfers_share_a_microoperation_and_opposite_comparisons_a_condition() {
    let source = "inputs b[8]\noutputs a[8]\nv: a := a + 1 until a == b\n_: a := (a+1) until b != a\n\
                  _: nop until a < b\n_: nop until a >= b\n_: nop until b > a -> v";
    assert_eq!(bits(source), [1, 2]);
}

#[test]
fn a_transfer_gets_a_second_microoperation_only_if_two_orders_contradict() {
    let one_order =
        "inputs go\noutputs a[8]\nv: a := 1 until go then a := 2\nw: a := 3 until go then a := 1";
    assert_eq!(bits(&format!("{one_order} -> v")), [3, 1]);
    assert_eq!(bits(&format!("{one_order}\n_: a := 2 until go then a := 1 -> v")), [4, 1]);
}

#[test]
fn what_nothing_calls_adds_no_signal() {
    let source = "outputs a[8]\nv: a := a + 1 -> v\nmacro m { _: a := 0 until a > 3 }";
    assert_eq!(bits(source), [1, 0]);
}

#[test]
fn a_branch_is_judged_by_the_meaning_of_its_comparisons() {
    assert_findings(
        "inputs a[32], b[32]\nregisters r[2]\noutputs y1..y3\nexclusive y1, y2\nv: nop",
        &[
            ("_: branch { a < b / y1 -> v, a == b / y2 -> v, a > b / y3 -> v }", ""),
            ("_: branch { r == 0 / y1 -> v, r == 1 / y2 -> v, r >= 2 / y3 -> v }", ""),
            ("_: branch { a <= b / y1 -> v, a >= b / y2 -> v }", "overlapping-guards"),
            ("_: branch { a < b / y1 -> v, a > b / y2 -> v }", "incomplete-branch"),
            (
                "_: priority { a < b / y1 -> w, else -> w }\nw: priority { a > b / y2 -> v, else -> v }",
                "",
            ),
            (
                "_: priority { a < b / y1 -> w, else -> w }\nw: priority { a < 9 / y2 -> v, else -> v }",
                "exclusive-microops",
            ),
        ],
    );
}

#[test]
fn widths_follow_the_table() {
    assert_findings(
        "inputs a[8], b[8], n[4], c\noutputs y[8]",
        &[
            ("v: y := a + b - n -> v", ""),
            ("v: y := n * n -> v", ""),
            ("v: y := n * 16 -> v", ""),
            ("v: y := n * 17 -> v", "width-mismatch"),
            ("v: y := {n, 0x0} -> v", ""),
            ("v: y := {n, 0x00} -> v", "width-mismatch"),
            ("v: y := {n, 0} -> v", "width-mismatch"),
            ("v: y := a & 0x0F -> v", ""),
            ("v: y := a & n -> v", "width-mismatch"),
            ("v: y := a & !0x0F -> v", "narrow-inversion"),
            ("v: y := n ? a : b -> v", "width-mismatch"),
            ("v: y := c ? -1 : 1 << n -> v", ""),
            ("v: y := 256 -> v", "width-mismatch"),
            ("v: y := a[8] -> v", "invalid-value"),
            ("v: y := a / 2 -> v", "invalid-value"),
        ],
    );
}

#[test]
fn a_value_that_is_too_wide_names_both_widths_and_its_fix_slices() {
    let source = "inputs a[8]\noutputs y[8]\nv: y := a * a -> v\n";
    let [found] = &check(source)[..] else { panic!("expected one finding") };
    assert_eq!(found.message, "`a * a` has 16 bits, but `y` has only 8");
    assert_eq!(found.fixes[0].apply(source), source.replace("a * a", "(a * a)[7:0]"));
}

#[test]
fn nothing_depends_on_itself_within_a_cycle() {
    assert_findings(
        "inputs go\noutputs y, z",
        &[
            ("wire p = q, q = !p\nv: y = p -> v", "combinational-loop"),
            ("v: y = z, z = y -> v", "combinational-loop"),
            ("registered z\nv: y = z, z = !y -> v", ""),
            ("v: nop until y then y -> v", "combinational-loop"),
            ("wire p = y & go\nwhenever go / y -> v\nv: nop until p -> v", "combinational-loop"),
            ("v: nop until go then y\n_: y = go until y -> v", ""),
        ],
    );
}

#[test]
fn a_signal_is_set_or_transferred_to_but_not_both() {
    assert_findings(
        "inputs go\noutputs y\nregisters r\nwire w = go",
        &[
            ("v: y := go\n_: y = 0 -> v", "invalid-value"),
            ("v: y := go\n_: y = 0\n_: y -> v", "invalid-value"),
            ("v: y := go\n_: y := 1\n_: y = 0\n_: y -> v", "invalid-value invalid-value"),
            ("v: r = go -> v", "invalid-value"),
            ("v: w = 1 -> v", "invalid-value"),
            ("v: w := 1 -> v", "undefined-name"),
            ("v: go := 1 -> v", "undefined-name"),
        ],
    );
}

#[test]
fn a_test_of_what_was_just_transferred_is_stale_but_not_in_until() {
    assert_findings(
        "outputs n[8]",
        &[
            ("v: n := n + 1\n_: if n == 9 then end else v", "stale-condition"),
            ("v: n := n + 1 until n == 9 -> end", ""),
            ("v: n[3:0] := 1\n_: if n[7] then end else v", ""),
            ("v: n := n + 1\n_: nop\n_: if n == 9 then end else v", ""),
        ],
    );
}

#[test]
fn a_register_must_be_read_and_written() {
    let source = "outputs y\nregisters count[4], fixed\nv: count := count + 1, y = fixed -> v\n";
    let messages: Vec<_> = check(source).into_iter().map(|it| it.message).collect();
    assert_eq!(
        messages,
        ["the register `count` is never read", "the register `fixed` is never written"]
    );
}

#[test]
fn a_value_may_hide_a_constant_only_if_it_is_that_constant() {
    assert_findings(
        "const slow = 5",
        &[
            ("outputs f[3] { slow = 1 }\nv: f = slow for slow -> v", "hidden-constant"),
            ("outputs f[3] { slow = slow }\nv: f = slow -> v", ""),
        ],
    );
}

#[test]
fn a_computed_count_stops_the_unit_as_a_constant_one_does() {
    let source = "inputs n[4]\noutputs y\nv: y for n -> end";
    let json = crate::support::gsac(&["synth", "-", "--emit", "json"], source).ok();
    let unit: serde_json::Value = json.parse().unwrap();
    let words = unit["memory"].as_array().unwrap();
    assert_eq!(Vec::from_iter(words.iter().map(|word| &word["vertex"])), ["v"]);
}

#[test]
fn an_error_names_the_form_that_is_written() {
    let cases = [
        (
            "v: repeat n { _: y, r := n } -> v",
            "undefined-name",
            "the count of a `repeat` must be constant, but `n` is an input",
        ),
        (
            "v: y -> v\nassert busy",
            "undefined-name",
            "an assertion cannot read `busy`, a port that gsac adds",
        ),
        (
            "v: y -> v\ncover rst",
            "undefined-name",
            "an assertion cannot read `rst`, a port that gsac adds",
        ),
        (
            "v: y -> v\nautostart\nassert busy",
            "undefined-name",
            "the condition `busy` is not declared",
        ),
        (
            "v: y for n -> v\nstructure class-vertex",
            "unsupported-form",
            "a `for` whose count is not constant",
        ),
        (
            "v: y for 2 then r := n -> v\nstructure class-vertex",
            "unsupported-form",
            "the actions after `then`",
        ),
        (
            "v: nop until n[0] then y -> v\nstructure class-vertex",
            "unsupported-form",
            "the actions after `then`",
        ),
    ];
    let sources = cases.map(|case| format!("inputs n[4]\noutputs y\nregisters r[4]\n{}\n", case.0));
    for ((text, code, words), found) in cases.iter().zip(check_all(&sources)) {
        let is_right =
            matches!(&found[..], [it] if it.code == *code && it.message.ends_with(words));
        assert!(is_right, "{text}\n{found:#?}");
    }
}

/// The tree keeps only the tokens of an action that repeats one above.
#[test]
fn a_repeated_action_means_and_draws_what_the_first_does() {
    let source = "inputs a[4], b[4]\noutputs y, r[4], s[4]\n\
                  u: y = a < b < 3, r := a\n_: y = a < b < 3, r := a\n_: r := a, s := b\n_: s := b, r := a -> u";
    let lines: Vec<_> = check(source).iter().map(|it| (it.line, it.code.clone())).collect();
    assert_eq!(lines, [3, 4].map(|line| (line, "misleading-operator".into())));
    assert_eq!(bits(source), [3, 0]);
    assert_findings(
        "outputs r[4]\nu: r := 1\n_: r := 2",
        &[("_: r := 1, r := 2 -> u", "duplicate-name")],
    );
}
