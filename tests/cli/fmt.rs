use crate::support::project::{BROKEN, CLEAN, Project, UNTIDY};
use crate::support::{gsac, repository};

#[track_caller]
fn formats(source: &str, expected: &str) {
    assert_eq!(gsac(&["fmt", "-"], source).ok(), expected);
    assert_eq!(gsac(&["fmt", "-"], expected).ok(), expected);
}

#[test]
fn spacing_and_spelling_have_one_form() {
    formats(
        "\n\nALGORITHM\tReader\nStructure  optimal-encoding\nMicroOps y1 .. y4,alu [ 2 ]{a=0 b=1,}\n\n\n\n\
         START→Start\ny1 AFFECTS x\n  Start\u{a0}:alu=a , y1→c\nc:IF ¬ x∧( ~z||op [1] )&&op!=0b1* THEN End ELSE c\n\
         CHAIN α @ 01=< START >,Start + 1,<Wait  c>  \n\n",
        "algorithm Reader\nstructure optimal-encoding\nmicroops y1..y4, alu[2] { a = 0, b = 1 }\n\n\
         start -> Start\ny1 affects x\nStart: alu = a, y1 -> c\nc: if !x & (!z | op[1]) & op != 0b1* then end else c\n\
         chain α @01 = <start>, Start+1, <wait c>\n",
    );
}

#[test]
fn a_branch_has_one_arm_a_line_with_the_arrows_aligned() {
    formats(
        "c: branch { готово -> a, !готово & 信号 -> b else -> never }",
        "c: branch {\n  готово         -> a\n  !готово & 信号 -> b\n  else           -> never\n}\n",
    );
}

#[test]
fn a_very_long_guard_does_not_push_the_other_arrows() {
    let long = ["condition"; 6].join(" & ");
    formats(
        &format!("c: branch {{ x -> a, {long} -> b, else -> c }}"),
        &format!("c: branch {{\n  x    -> a\n  {long} -> b\n  else -> c\n}}\n"),
    );
}

#[test]
fn values_over_several_lines_get_a_line_each() {
    formats(
        "microops a,\nalu[2] {pass = 0, add = 1\nsubtract = 2}, b",
        "microops a,\n  alu[2] {\n    pass     = 0,\n    add      = 1,\n    subtract = 2,\n  }, b\n",
    );
}

#[test]
fn continued_lines_are_kept_and_indented() {
    formats(
        "a: y1,\n\n      y2 ->\nb\nb: branch {\nx &\n(y |\n(z |\nw)\n) -> a\n}",
        "a: y1,\n  y2 ->\n  b\nb: branch {\n  x &\n    (y |\n    (z |\n      w)\n  ) -> a\n}\n",
    );
}

#[test]
fn comments_stay_and_line_up_within_a_paragraph() {
    formats(
        "  /// doc  \na: y//one\nb: y\nlonger: y    // two\n\nc: branch { // three\n\n// four\nx -> a,// five\n\n\n\
         else -> b\n// six\n\n}\n\n\n//seven",
        "/// doc\na: y      //one\nb: y\nlonger: y // two\n\nc: branch { // three\n  // four\n  x -> a    // five\n\n  \
         else -> b\n  // six\n}\n\n//seven\n",
    );
}

#[test]
fn an_allow_comment_keeps_its_line_together() {
    let source =
        "conditions x\na: nop\nc: branch {x->a, !x->end, else->a} // gsac: allow(dead-arm)\n";
    let formatted = gsac(&["fmt", "-"], source).ok();
    assert!(
        formatted.contains("c: branch { x -> a, !x -> end, else -> a } // gsac"),
        "{formatted}"
    );
    assert_eq!(gsac(&["check", "-"], formatted).ok(), "");
}

#[test]
fn ports_constants_and_assertions_have_one_form() {
    formats(
        "CLOCK clk FALLING\nreset  rst Async\nactive - low rst,cs\ndefault alu= *,tx=1\n\
         const N=( 2*A+1 )<<CLOG2 ( B-1 )%3\nmicroops f[N-1]{a=(N/2) b=N}\ngroup g{a,f=(N+1)}\n\
         whenever x/a,tx=~x->v\nassert a THEN !b WITHIN N+1\nv:a FOR N-1->v\nw:nop Until(x|y)\n\
         chain c=v TO bits [2] . low + 1,<wait send . poll>",
        "clock clk falling\nreset rst async\nactive-low rst, cs\ndefault alu = *, tx = 1\n\
         const N = (2 * A + 1) << clog2(B - 1) % 3\nmicroops f[N - 1] { a = (N / 2), b = N }\n\
         group g { a, f = (N + 1) }\nwhenever x / a, tx = !x -> v\nassert a then !b within N + 1\n\
         v: a for N - 1 -> v\nw: nop until (x | y)\nchain c = v to bits[2].low+1, <wait send.poll>\n",
    );
}

#[test]
fn a_body_is_indented_unless_it_stands_on_one_line() {
    formats(
        "macro m (a,b){ // one\n\nx:repeat a{_:y}->RETURN\n\n_:repeat 2 { _: call n (a+1,b)\n\
         _: priority {p/y->continue,else->x} // two\n// three\n\n}}\nroutine r { _: branch { p -> a } }",
        "macro m(a, b) { // one\n  x: repeat a { _: y } -> return\n\n  _: repeat 2 {\n    _: call n(a + 1, b)\n    \
         _: priority {\n      p / y -> continue\n      else  -> x\n    } // two\n    // three\n  }\n}\n\
         routine r {\n  _: branch {\n    p -> a\n  }\n}\n",
    );
    let kept =
        "a: repeat 2 { _: y // gsac: allow(dead-arm)\n  _: y\n}\ngroup g {\n  a, b,\n  c,\n}\n";
    formats(kept, kept);
}

#[test]
fn a_name_that_is_spelt_like_a_keyword_keeps_its_letters() {
    let names = "microops Nop, Branch, Call, FOR, f[2] { nop = 0, END = 1 }\nconditions Else\n\
                 a: Nop -> Return\nReturn: Branch, Call, FOR, f = END\nc: branch {\n  Else -> a\n  else -> c\n}\n";
    formats(names, names);
    formats("microops f[1] { NOP = 0 }\na: NOP", "microops f[1] { NOP = 0 }\na: nop\n");
}

#[test]
fn only_syntax_errors_stop_formatting() {
    formats(BROKEN, BROKEN);
    formats("", "");
    let project = Project::with(&[("a.gsa", "a:   y ->\n"), ("b.gsa", UNTIDY), ("c.gsa", CLEAN)]);
    let run = project.run("fmt");
    assert_eq!((run.code, &*run.stdout), (Some(1), ""));
    assert!(run.stderr.starts_with("error[syntax]"), "{}", run.stderr);
    let summary =
        "1 file reformatted, 1 file already formatted, 1 file left alone because of errors.\n";
    assert!(run.stderr.ends_with(summary), "{}", run.stderr);
    assert_eq!(
        (project.read("a.gsa"), project.read("b.gsa")),
        ("a:   y ->\n".into(), CLEAN.into())
    );
}

#[test]
fn check_prints_a_diff_and_writes_nothing() {
    let project = Project::with(&[("a.gsa", "microops y\na :y->end"), ("b.gsa", CLEAN)]);
    let run = project.run("fmt --check");
    let diff = "--- a.gsa\n+++ a.gsa\n@@ -1,2 +1,2 @@\n microops y\n-a :y->end\n\
        \\ No newline at end of file\n+a: y -> end\n";
    assert_eq!((run.code, &*run.stdout), (Some(1), diff));
    assert_eq!(project.read("a.gsa"), "microops y\na :y->end");
    assert_eq!(project.run("fmt --check b.gsa").ok(), "");
}

#[test]
fn the_examples_are_formatted() {
    gsac(&["fmt", "--check", repository().join("examples").to_str().unwrap()], "").ok();
}
