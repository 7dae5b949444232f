//! Sources that would take hours if a rule or a suggestion were quadratic.

use crate::support::findings::{Finding, check, count};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn edited_bytes(findings: &[Finding]) -> usize {
    let edits = findings.iter().flat_map(|it| &it.fixes).flat_map(|fix| &fix.edits);
    edits.map(|edit| 1 + edit.text.len()).sum()
}

#[test]
fn every_misspelt_name_that_is_shown_gets_its_suggestion() {
    let source = lines(20_000, |n| format!("left{n}x: nop -> rihgt{n}x\nright{n}x: nop -> end"));
    let findings = check(&source);
    assert_eq!((count(&findings, "undefined-name"), count(&findings, "limit-exceeded")), (1000, 1));
    for (number, finding) in findings[..1000].iter().enumerate() {
        assert_eq!(finding.label, Some(format!("did you mean `right{number}x`?")));
    }
}

#[test]
fn a_long_loop_and_a_long_island_are_one_finding_each() {
    let trap = lines(30_000, |n| format!("t{n}: nop"));
    let island = lines(30_000, |n| format!("i{n}: nop"));
    let findings = check(&format!("{trap}_: nop -> t0\n{island}_: nop -> end\n"));
    let codes: Vec<&str> = findings.iter().map(|finding| finding.code.as_str()).collect();
    assert_eq!(codes, ["no-way-out", "unreachable-vertex"]);
}

#[test]
fn a_thousand_fixes_do_not_each_rewrite_one_long_class() {
    let vertices = lines(20_000, |n| format!("u{n}: nop -> first\nchain k{n}x = u{n}"));
    let members: Vec<String> = (0..20_000).map(|n| format!("k{n}x")).collect();
    let source = format!("first: nop -> end\n{vertices}class all = {}\n", members.join(", "));
    let findings = check(&source);
    assert_eq!(count(&findings, "unreachable-vertex"), 1000);
    assert!((1..10 * source.len()).contains(&edited_bytes(&findings)));
}

#[test]
fn too_many_paths_are_one_error_and_no_warning() {
    let tests = lines(40, |n| format!("c{n}: branch {{ x{n} -> c{0}, !x{n} -> c{0} }}", n + 1));
    let source =
        format!("microops y\nconditions x0..x39\ny affects x39\na: y\n{tests}c40: nop -> end\n");
    let findings = check(&source);
    assert_eq!((findings.len(), count(&findings, "limit-exceeded")), (1, 1));
}

#[test]
fn allowed_findings_do_not_count_towards_the_limit() {
    let allowed =
        lines(10_000, |n| format!("// gsac: allow(unreachable-vertex)\nu{n}: nop -> end"));
    let findings = check(&format!("first: nop -> end\n{allowed}last: nop -> end\n"));
    assert_eq!(
        findings.iter().map(|it| &it.message).collect::<Vec<_>>(),
        ["`last` is never reached"]
    );
}
