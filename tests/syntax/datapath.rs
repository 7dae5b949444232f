//! The forms of the data path: how they parse and are laid out, and the advice for their mistakes.

use crate::support::findings::{Finding, check, check_all};
use crate::support::gsac;

const REST: &str =
    "b: nop -> end\noutputs y, z, alu[4]\ninputs x, op[4]\nregisters r[8], s[8]\nconst W = 4\n";

fn with_rest(line: &str) -> String {
    format!("a0: nop\n{line}\n{REST}")
}

fn errors(findings: &[Finding]) -> Vec<&Finding> {
    findings.iter().filter(|it| it.is_error()).collect()
}

/// Each text has one error with these words. Its first fix gives the third text, which has none.
fn assert_advice(cases: &[(&str, &str, Option<&str>)]) {
    let sources: Vec<String> = cases.iter().map(|case| with_rest(case.0)).collect();
    let mut wrong = Vec::new();
    for ((&(text, words, right), source), findings) in
        cases.iter().zip(&sources).zip(check_all(&sources))
    {
        let errors = errors(&findings);
        let fixed = errors.first().and_then(|it| it.fixes.first()).map(|fix| fix.apply(source));
        if !matches!(errors[..], [error] if error.message.contains(words))
            || fixed != right.map(with_rest)
        {
            let messages: Vec<_> = errors.iter().map(|error| &error.message).collect();
            wrong.push(format!("{text:?} gives {messages:?} and {fixed:?}"));
        }
    }
    let mended: Vec<String> = cases.iter().filter_map(|case| case.2).map(with_rest).collect();
    for (source, findings) in mended.iter().zip(check_all(&mended)) {
        wrong.extend(
            errors(&findings).iter().map(|error| format!("{source:?} gives {}", error.message)),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn no_fix_changes_the_value_of_a_number() {
    assert_advice(&[
        ("const N = 2 ** 3", "no power", Some("const N = 1 << 3")),
        ("const N = 4 * 2**3", "no power", Some("const N = 4 * (1 << 3)")),
        ("const N = 2 ** (W + 1) - 1", "no power", Some("const N = (1 << (W + 1)) - 1")),
        ("const N = 3 ** 2", "no power", None),
        ("const N = 2 ** 2 ** 2", "no power", None),
        ("a: alu = 10**2", "no power", None),
        ("const N = 1.5 * 4", "whole", None),
        ("a: y for .5", "whole", None),
        ("const N = 1$5", "no meaning", None),
        ("const N = 1,000,000", "`1_000_000`", Some("const N = 1_000_000")),
        ("const N = 12e6", "not a number", Some("const N = 12000000")),
        ("a: y for 10 ms", "no unit", None),
        ("a: y for 10 cycles", "no unit", Some("a: y for 10")),
        ("a: alu = 1*0", "not a number", Some("a: alu = 0b1*0")),
        ("a: r := 8'hFF", "`0xFF`", Some("a: r := 0xFF")),
        ("a: r := {3'd5, op, x}", "`0b101`", Some("a: r := {0b101, op, x}")),
        ("a: r := {op, 4'b1}", "`0b0001`", Some("a: r := {op, 0b0001}")),
        ("a: r := {8'h1}", "`0x01`", Some("a: r := {0x01}")),
    ]);
}

#[test]
fn statements_of_other_languages_get_the_form_used_here() {
    assert_advice(&[
        ("a: case (op)", "no `case`", None),
        ("a: switch (op) {\n  x -> b\n}", "no `switch`", None),
        ("a: par {\n  _: y\n  _: z\n}", "no `par`", None),
        ("par { y, z }", "no `par`", None),
        ("a: while (x) {\n  _: y\n}", "no `while`", None),
        ("a: for (i = 0; i < 8; i++) {\n  _: y\n}", "no `for` loop", None),
        ("a: y #10", "no delays", Some("a: y for 10")),
        ("#10", "no delays", Some("_: nop for 10")),
        ("a: y after 10 ns", "no delays", None),
        ("clock posedge clk", "follows `clock`", Some("clock clk")),
        ("clock negedge clk", "follows `clock`", Some("clock clk falling")),
        ("reset negedge rst_n", "follows `reset`", Some("reset rst_n async\nactive-low rst_n")),
        ("assert property (x | !x)", "no `property`", Some("assert (x | !x)")),
        ("assert property (@(posedge clk) x |-> y)", "no `property`", None),
        ("assert $rose(x)", "no `$rose`", None),
        ("always @(posedge clk) begin", "no sensitivity list", None),
        ("assign y = x", "`always`", Some("always y = x")),
        ("assign w = !x", "`wire`", Some("wire w = !x")),
        ("r := 1", "in no vertex", Some("always r := 1")),
        ("reg [7:0] q, p", "Verilog", Some("registers q[8], p[8]")),
        ("reg signed [W-1:0] q = 5", "Verilog", Some("registers q[W]\ndefault q = 5\nsigned q")),
        ("reg [7:0] m [0:255]", "Verilog", Some("memory m[256][8]")),
        ("output reg [7:0] q", "Verilog", Some("outputs q[8]")),
        ("wire [3:0] w = op", "Verilog", Some("wire w[4] = op")),
        ("registers q[8] = 5", "`default`", Some("registers q[8]\ndefault q = 5")),
        ("wire w[8]", "needs a value", None),
        ("memory m[8]", "two sizes", None),
        ("no reset", "`no-reset`", Some("no-reset")),
    ]);
}

#[test]
fn operators_of_other_languages_get_the_form_used_here() {
    assert_advice(&[
        ("a: r <= s", "`:=`", Some("a: r := s")),
        ("always r <= s", "`:=`", Some("always r := s")),
        ("a: r[3] = x", "`:=`", Some("a: r[3] := x")),
        ("a: {r, s} <= 0", "`:=`", Some("a: {r, s} := 0")),
        ("default r := 1", "`=`", Some("default r = 1")),
        ("a: r++", "no `++`", Some("a: r := r + 1")),
        ("a: r -= s", "no `-=`", Some("a: r := r - s")),
        ("a: r -= s - 1", "no `-=`", None),
        ("a: r := {4{x}}", "no replication", Some("a: r := {x, x, x, x}")),
        ("a: y = &op", "two operands", Some("a: y = (!op) == 0")),
        ("a: y = ~|op", "two operands", Some("a: y = ~(op != 0)")),
        ("a: y = ^op", "two operands", None),
        ("a: y until x / z", "`then`", Some("a: y until x then z")),
        ("a: y for 3 / r := 1", "`then`", Some("a: y for 3 then r := 1")),
        ("a: y then z", "follows `for N`", None),
        ("a: r := s >>> 1", "`>>`", Some("a: r := s >> 1")),
        ("a: r := s[x +: 4]", "constants", None),
        ("a: r := s(3 downto 0)", "`[3:0]`", Some("a: r := s[3:0]")),
        ("a: y = r === s", "`==`", Some("a: y = r == s")),
        ("a: y = x xor x", "`^`", Some("a: y = x ^ x")),
        ("a: branch { x - b, else -> b }", "`->`", Some("a: branch { x -> b, else -> b }")),
    ]);
}

#[test]
fn an_operator_that_misleads_is_warned_of() {
    let warned = [
        "~op == 3",
        "!op != W",
        "x + op[0]",
        "!(x + op[0]) & x",
        "-x",
        "0 < op < 5",
        "op == (2 ^ 3)",
    ];
    let plain =
        ["!x == 1", "!(op == 3)", "(!op) == 3", "!r == s", "x + op[0] == 2", "(op >> 2 ^ op) == 0"];
    let guards = [&warned[..], &plain].concat();
    let sources: Vec<_> =
        guards.iter().map(|guard| with_rest(&format!("a: y until {guard}"))).collect();
    let mut fixed = Vec::new();
    for ((guard, source), mut findings) in guards.iter().zip(&sources).zip(check_all(&sources)) {
        assert!(errors(&findings).is_empty(), "{guard}: {findings:#?}");
        findings.retain(|it| it.code == "misleading-operator");
        assert_eq!(findings.len(), usize::from(warned.contains(guard)), "{guard}");
        fixed.extend(findings.iter().flat_map(|it| &it.fixes).map(|fix| fix.apply(source)));
    }
    let right = ["op != 3", "op == W", "x | op[0]", "!(x | op[0]) & x", "!x"];
    assert_eq!(fixed, right.map(|guard| with_rest(&format!("a: y until {guard}"))));
}

/// The expected values are those that C gives.
#[test]
fn operators_bind_as_documented() {
    let cases = [
        ("1 + 2 * 3 << 1", 14),
        ("20 - 3 - 4", 13),
        ("1 << 2 < 5", 1),
        ("1 == 1 & 2 == 2", 1),
        ("12 & 10 ^ 9 | 16", 17),
        ("0 ? 1 : 0 ? 2 : 3", 3),
        ("1 ? 0 ? 4 : 5 : 6", 5),
        ("- -3 * -2 + 10", 4),
        ("10*10", 100),
        ("7 / 2 % 2 + clog2(5)", 4),
    ];
    let outputs = cases.iter().zip(0..).map(|((text, _), at)| {
        format!("outputs y{at}[8]\nconst C{at} = {text}\ndefault y{at} = C{at}\n")
    });
    let source = outputs.collect::<String>() + "a: nop -> end\n";
    let trace = gsac(&["sim", "-", "--format", "csv"], source).ok();
    let rows: Vec<Vec<&str>> = trace.lines().map(|line| line.split(',').collect()).collect();
    for ((text, value), at) in cases.iter().zip(0..) {
        let column = rows[0].iter().position(|name| *name == format!("y{at}")).unwrap();
        assert_eq!(rows[1][column], value.to_string(), "{text}");
    }
}

#[test]
fn the_new_keywords_stay_free_as_names() {
    let words =
        ["inputs", "outputs", "registers", "wire", "memory", "signed", "no", "always", "cover"];
    let sources = words.map(|word| {
        format!(
            "microops y,\n  {word}, Nop\nconditions x, Branch, op[2] {{ {word} = 1 }}\n{word} affects Branch\n\
             {word}: y,\n  {word} for 2\n_: branch {{\n  op == {word} / {word} ->\n  {word} else -> end\n}}\n"
        )
    });
    for (source, findings) in sources.iter().zip(check_all(&sources)) {
        assert!(errors(&findings).is_empty(), "{source}{findings:#?}");
    }
}

#[test]
fn no_run_of_operators_overflows_the_stack() {
    for flat in ["x ^ ", "x & ", "!", "x ? x : "] {
        let source = with_rest(&format!("a: y = {}x", flat.repeat(30_000)));
        assert!(check(&source).iter().all(|it| it.code != "syntax"), "{flat}");
    }
    for deep in ["x ? ", "!-", "(", "{", "r["] {
        let findings = check(&with_rest(&format!("a: y = {}x", deep.repeat(30_000))));
        assert!(matches!(errors(&findings)[..], [it] if it.code == "limit-exceeded"), "{deep}");
    }
    let level = "x ? x : x | x ^ x & x == x << x + 1 * !!(";
    let deepest = with_rest(&format!("a: y = {}x{}", level.repeat(64), ")[0]".repeat(64)));
    assert!(check(&deepest).iter().all(|it| it.code != "syntax"));
}

#[test]
fn every_form_is_laid_out() {
    let careless = "\
INPUTS send,data[8]
Conditions go
registers a[8]{k=1},b[8]
wire near=a-b<2,address[8]=pc[7 : 0]
memory m [256] [20]
No - Reset
always a>b/a:=a- -b,{ a,b }:={b[3:0],- - a,0b1}
cover !(a==b)^-a<=b
i:tx=a?b[i?1:0]:c?d:-1 for a*2 then m[i][3:0]:=( a+b )[8:1]->x
_:priority{ {a,b}==3->x, -a>0/{a,b}:=0->y, else/tx=*->z }
l:repeat n[1:0]{_:a:={a,b}}
_: a:=(x?
a:b),
b:=1
chain c=<start>,<wait x>,a+1
";
    let tidy = "\
inputs send, data[8]
conditions go
registers a[8] { k = 1 }, b[8]
wire near = a - b < 2, address[8] = pc[7:0]
memory m[256][20]
no-reset
always a > b / a := a - -b, {a, b} := {b[3:0], - -a, 0b1}
cover !(a == b) ^ -a <= b
i: tx = a ? b[i ? 1 : 0] : c ? d : -1 for a * 2 then m[i][3:0] := (a + b)[8:1] -> x
_: priority {
  {a, b} == 3          -> x
  -a > 0 / {a, b} := 0 -> y
  else / tx = *        -> z
}
l: repeat n[1:0] { _: a := {a, b} }
_: a := (x ?
  a : b),
  b := 1
chain c = <start>, <wait x>, a+1
";
    assert_eq!(gsac(&["fmt", "-"], careless).ok(), tidy);
    assert_eq!(gsac(&["fmt", "-"], tidy).ok(), tidy);
}

#[test]
fn a_then_without_a_duration_is_not_taken_for_an_if() {
    assert_advice(&[
        ("a: y then z", "`then` follows `for N` or `until GUARD`", None),
        ("a: y then undeclared -> b", "`then` follows `for N` or `until GUARD`", None),
        ("a: y then b", "`then` should be `->`", Some("a: y -> b")),
        ("a: x then b else a0", "`if` is missing", Some("a: if x then b else a0")),
    ]);
}

#[test]
fn a_slip_that_upsets_other_lines_gives_one_error() {
    let in_loop = |line| format!("a: repeat 9 {{\n  _: {line}\n}}");
    assert_advice(&[
        (&in_loop("r := {s[6:0], x)"), "expected `}`", None),
        (&in_loop("y = s{0]"), "found `{`", None),
        ("always x\n/ r := s", "must not break before `/`", Some("always x / r := s")),
        ("no-reset alu\na: allu := 1", "no register `allu`", Some("no-reset alu\na: alu := 1")),
        ("held y\na: y := 0\n_: y", "this transfer makes `y`", Some("held y\na: y = 0\n_: y")),
        ("a: y\n_: y := 0\n_: y = x", "this transfer makes `y`", Some("a: y\n_: y = 0\n_: y = x")),
    ]);
}

#[test]
fn an_arrow_that_reads_as_an_operator_gives_one_error() {
    for (wrong, right) in
        [("for 2 - a", "for 2 -> a"), ("for 2 > a", "for 2 -> a"), ("= end", "-> end")]
    {
        let source = format!("outputs y\na: y {wrong}\n");
        let findings = check(&source);
        let [error] = errors(&findings)[..] else { panic!("{wrong}: {findings:#?}") };
        assert_eq!(error.fixes[0].apply(&source), source.replace(wrong, right));
    }
}
