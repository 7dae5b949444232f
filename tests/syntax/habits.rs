//! Habits from other languages get their own answer, and `--fix` never guesses at them.

use crate::support::findings::{check, check_all, count, fix_all};

const REST: &str = "b: nop -> end\nmicroops y, y1, z, alu[4]\nconditions x, op[4]\n";

fn with_rest<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    lines.into_iter().map(|line| format!("a0: nop\n{line}\n{REST}")).collect()
}

#[test]
fn what_may_be_code_is_never_commented_out() {
    let sources = with_rest([
        "microops cs#, we#",
        "a: y#, z -> a",
        "a: y--",
        "a: y --",
        "a: y# load it",
        "a: y1 -- > b",
        "a: y1\n  -- > b",
        "a: alu = #3",
        "a: y -- b",
        "a: y -- goto b",
        "a: y, #z",
        "a: y,\n  #z",
        "a: if x # op[0] then a else b",
        "a: y ; load it",
        "a: y ; note: z",
    ]);
    assert_eq!(fix_all(&sources), sources);
}

#[test]
fn a_fix_that_guesses_is_never_applied_unasked() {
    let sources = with_rest([
        "microops jump, load\nexec: jump load\nload: load",
        "microops goto\na: goto b",
        "a: y jump b",
        "a: y goto z\nz: y",
        "a: goto b",
        "a: -> b",
        "a: if x and x + op[0] then a0 else b",
        "a: if not op < 3 then a0 else b",
        "conditions or\na: if x or x then a0 else b",
        "a: if op => 3 then a0 else b",
        "assert x => y",
        "a: alu == 3",
        "a: alu <= 3",
        "a: y;note: z",
        "a: branch {\n  x: a0\n  else -> b\n}",
        "microops q10..5",
        "#ifdef FAST",
        "#define N 8",
        "algorithm\nautostart",
    ]);
    for (source, findings) in sources.iter().zip(check_all(&sources)) {
        assert!(count(&findings, "syntax") > 0, "{source}");
    }
    for (source, fixed) in sources.iter().zip(fix_all(&sources)) {
        assert_eq!(fixed, *source);
    }
}

#[test]
fn a_spelling_with_one_meaning_is_mended_unasked() {
    let cases = [
        ("a: y goto b", "a: y -> b"),
        ("a: y => b", "a: y -> b"),
        ("a: if not x and op = 1 then a0 else b", "a: if !x & op == 1 then a0 else b"),
        ("microops f[W-1:0]\nconst W = 4", "microops f[W]\nconst W = 4"),
    ];
    let sources = with_rest(cases.map(|case| case.0));
    for ((_, right), fixed) in cases.iter().zip(fix_all(&sources)) {
        assert!(fixed.starts_with(&format!("a0: nop\n{right}\n")), "{fixed}");
    }
}

#[test]
fn a_habit_from_a_hardware_language_is_given_the_form_used_here() {
    let cases = [
        ("a: nop * 8", "`*` should be `for`", Some("a: nop for 8")),
        ("a: nop 8", "`for` is missing", Some("a: nop for 8")),
        ("a: for 8", "`nop` is missing", Some("a: nop for 8")),
        ("a: wait 8", "there is no `wait`", Some("a: nop for 8")),
        ("wait 8", "there is no `wait`", Some("_: nop for 8")),
        ("a: wait x", "there is no `wait`", Some("a: nop until x")),
        ("assert x -> y", "no implication", None),
        ("a: wait until x", "`wait` is not declared", Some("a: nop until x")),
        ("a: y while x", "there is no `while`", None),
        ("parameter N = 8\na: y for N", "no `parameter`", Some("const N = 8\na: y for N")),
        ("localparam [3:0] N = 2 * 4", "no `localparam`", Some("const N = 2 * 4")),
        ("constant N : integer := 8", "no `constant`", Some("const N = 8")),
        ("#define N 8\na: y for N", "no `#define`", Some("const N = 8\na: y for N")),
        ("`define N 8", "there is no", Some("const N = 8")),
        ("N = 8", "with `const`", Some("const N = 8")),
        ("microops !cs\na: cs", "`active-low`", Some("microops cs\nactive-low cs\na: cs")),
        ("microops m[2] = 3", "`default`", Some("microops m[2]\ndefault m = 3")),
        ("microops q, t = 1, u", "`default`", Some("microops q, t, u\ndefault t = 1")),
        ("microops m[1:0]", "should be `[2]`", Some("microops m[2]")),
        ("microops [1:0] m", "how Verilog declares", Some("microops m[2]")),
        ("if x then a0 else b", "has no label", Some("_: if x then a0 else b")),
        ("repeat 2 {\n  _: y\n}", "has no label", Some("_: repeat 2 {\n  _: y\n}")),
        ("a: loop 2 {\n  _: y\n}", "should be `repeat`", Some("a: repeat 2 {\n  _: y\n}")),
        ("a: repeat 2\n  _: y\n}", "`{` is missing", Some("a: repeat 2 {\n  _: y\n}")),
        ("a: repeat 2\n{\n  _: y\n}", "must not break", Some("a: repeat 2 {\n  _: y\n}")),
        ("a: repeat 2 {\n  _: y", "never closed", Some("a: repeat 2 {\n  _: y\n}")),
        ("a: repeat 2 {\n  const N = 1\n  _: y\n}", "only vertices", None),
        ("routine r {\n  _: y\n  return\n}\na: call r", "is a target", None),
        ("routine r {\n  return: y\n}\na: call r", "cannot be a label", None),
        ("routine r { _: y } -> b\na: call r", "after its call", None),
        (
            "macro m(n) { _: y for n }\na: m(2)",
            "`call` is missing",
            Some("macro m(n) { _: y for n }\na: call m(2)"),
        ),
        ("task m { _: y }\na: call m", "should be `macro`", Some("macro m { _: y }\na: call m")),
        ("include \"pins.gsa\"", "not supported", None),
        ("#include \"pins.h\"", "not supported", None),
        ("clock clk negedge", "should be `falling`", Some("clock clk falling")),
        ("active_low y", "should be `active-low`", Some("active-low y")),
        ("microops f[2] { k = 2 + 1 }", "in parentheses", Some("microops f[2] { k = (2 + 1) }")),
        ("const N = -1", "negative", None),
        ("const N = $clog2(8)", "should be `clog2`", Some("const N = clog2(8)")),
        ("a: if x / y then a else b", "has no outputs", None),
        ("assert x then y", "`for`, `within` or `until`", None),
        ("held registered y", "one thing about a port", None),
        ("reset rst_n active-low", "one thing about a port", None),
        ("macro m { _: y }\na: z, call m", "a call is a vertex of its own", None),
        ("a: !y", "not negated", None),
        ("a: y for 3 until x", "a count or a guard", None),
        ("a: y until x within 3", "a count or a guard", None),
    ];
    let sources = with_rest(cases.map(|case| case.0));
    let mut wrong = Vec::new();
    for (((text, words, right), source), mut findings) in
        cases.into_iter().zip(&sources).zip(check_all(&sources))
    {
        findings.retain(|finding| finding.is_error());
        let fixed = findings.first().and_then(|it| it.fixes.first()).map(|fix| fix.apply(source));
        if !matches!(&findings[..], [error] if error.message.contains(words))
            || fixed != with_rest(right).pop()
        {
            let messages: Vec<_> = findings.iter().map(|finding| &finding.message).collect();
            wrong.push(format!("{text:?} gives {messages:?} and {fixed:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    let mended = with_rest(cases.iter().filter_map(|case| case.2));
    for (source, findings) in mended.iter().zip(check_all(&mended)) {
        assert!(findings.iter().all(|finding| !finding.is_error()), "{source}{findings:#?}");
    }
}

#[test]
fn a_plain_comment_is_mended_unasked() {
    let lines = ["# note", "-- a: y -> b", "a: y # load it", "a: if x then b else end -- done"];
    let sources = with_rest(lines);
    for (source, fixed) in sources.iter().zip(fix_all(&sources)) {
        assert_eq!(fixed, source.replace('#', "//").replace("--", "//"));
    }
}

#[test]
fn each_habit_gets_one_error_on_its_own_line() {
    let cases = [
        ("microops cs#, we", "a name cannot hold `#`", Some("microops cs_n, we")),
        ("a: y#, z -> a", "a name cannot hold `#`", Some("a: y_n, z -> a")),
        ("a: y--", "a name cannot hold `--`", Some("a: y_dec")),
        ("a: y ; load it", "`;` does not start a comment", Some("a: y // load it")),
        ("a: y -> b ; loop", "`;` does not start a comment", Some("a: y -> b // loop")),
        ("; note", "`;` does not start a comment", Some("// note")),
        ("a: y; -> a", "a statement holds no `;`", Some("a: y -> a")),
        ("a: y; z", "`;` should be `,`", Some("a: y, z")),
        ("_: y -> a0+1", "a jump needs a named vertex", None),
        ("a: if x then _ else b", "a jump needs a named vertex", None),
        ("a: branch { x -> a0+1, else -> b }", "a jump needs a named vertex", None),
        ("a: alu = 4'b0010", "should be `0b0010`", Some("a: alu = 0b0010")),
        ("a: alu = 4'hC", "should be `0xC`", Some("a: alu = 0xC")),
        ("a: alu = \"0010\"", "should be `0b0010`", Some("a: alu = 0b0010")),
        ("a: if x' then b else a0", "should be `!x`", Some("a: if !x then b else a0")),
        ("a: if (x)' then b else a0", "does not negate", None),
        ("a: branch {\n x -> b\n _ -> end }", "`_` should be `else`", Some(" else -> end }")),
    ];
    let sources = with_rest(cases.iter().map(|case| case.0));
    for (((text, words, mended), source), findings) in
        cases.iter().zip(&sources).zip(check_all(&sources))
    {
        let [error] = &findings[..] else { panic!("{text}: {findings:#?}") };
        let line = 1 + text.lines().count();
        assert!(error.message.contains(words) && error.line == line, "{text}: {error:#?}");
        let fixed = error.fixes.first().map(|fix| fix.apply(source));
        assert_eq!(fixed.as_ref().and_then(|it| it.lines().nth(line - 1)), *mended, "{text}");
    }
}

#[test]
fn a_leading_zero_is_warned_of_in_every_value() {
    let source = "microops f[4] { one = 0001 }\nconditions op[4]\n\
                  a: f = 0010\nb: if op == 0011 then a else c\nc: if op != 09 then end else a\n";
    let findings = check(source);
    let offers: Vec<Vec<&str>> = (findings.iter().filter(|it| it.code == "leading-zero"))
        .map(|it| it.fixes.iter().map(|fix| fix.edits[0].text.as_str()).collect())
        .collect();
    assert_eq!(offers, [&["0b0001", "1"][..], &["0b0010", "10"], &["0b0011", "11"], &["9"]]);
    assert_eq!(fix_all(&[source.into()]), [source]);
    let clean =
        "microops f[4]\na: f = 0\nb: f = 0b01\nc: f = 0x01\nd: f = 10 -> end\nchain k @00 = a";
    let findings = check(clean);
    assert!(count(&findings, "leading-zero") == 0, "{findings:#?}");
}

#[test]
fn removing_from_a_commented_list_keeps_the_file_and_its_comments() {
    let lists = [
        "microops a, // kept\n u,\n b\ns: a, b -> end\n",
        "microops a,\n /// kept\n u,\n b\ns: a, b -> end\n",
        "microops u, // kept\n a, b\ns: a, b -> end\n",
        "microops a, b, // kept\n u\ns: a, b -> end\n",
        "microops a, b, u\nexclusive a, // kept\n u,\n b\ns: a\nt: b -> end\n",
        "microops a, b\ns: a, // kept\n a,\n b -> end\n",
    ];
    for source in lists {
        let fixed = check(source)[0].fixes[0].apply(source);
        assert!(check(&fixed).is_empty(), "{fixed}");
        assert!(fixed.contains("// kept") && !fixed.contains("///"), "{fixed}");
    }
}
