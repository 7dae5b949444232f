//! Each case of cases/*.txt above what the user sees of it, and what each fix makes of it.
//!
//! A case begins with `=== title`. The lines before the first case are added below every one.

use std::fmt::Write;

use similar::{ChangeTag, TextDiff};

use crate::support::findings::{Finding, check_all, count};
use crate::support::{gsac, repository};

fn changes(before: &str, after: &str) -> String {
    let line = |change: similar::Change<&str>| match change.tag() {
        ChangeTag::Equal => None,
        _ => Some(format!("  {} {}\n", change.tag(), change.value().trim_end_matches('\n'))),
    };
    TextDiff::from_lines(before, after).iter_all_changes().filter_map(line).collect()
}

/// Every fix must remove its finding and add no error, whatever the line ends.
fn assert_fixes_mend(sources: &[String]) {
    let mut trials = Vec::new();
    let findings = check_all(sources);
    for (source, findings) in sources.iter().zip(&findings) {
        for finding in findings {
            trials.extend(finding.fixes.iter().map(|fix| (fix.apply(source), finding, findings)));
        }
    }
    let fixed: Vec<String> = trials.iter().map(|trial| trial.0.clone()).collect();
    let errors = |findings: &[Finding]| findings.iter().filter(|it| it.is_error()).count();
    for ((text, finding, before), after) in trials.iter().zip(check_all(&fixed)) {
        let mended = count(&after, &finding.code) < count(before, &finding.code);
        let allowed = errors(before) - usize::from(finding.is_error());
        assert!(mended && errors(&after) <= allowed, "{finding:#?}\n{text}\n{after:#?}");
        let crlf = text.matches("\r\n").count();
        assert!(crlf == 0 || crlf == text.matches('\n').count(), "{text:?}");
    }
}

fn snapshot(name: &str) {
    let path = repository().join(format!("tests/diagnostic/cases/{name}.txt"));
    let file = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let mut parts = file.split("=== ");
    let shared = parts.next().unwrap();
    let cases: Vec<(&str, &str)> = parts.map(|part| part.split_once('\n').unwrap()).collect();
    let sources: Vec<String> = cases.iter().map(|(_, text)| format!("{text}{shared}")).collect();
    let mut page = String::new();
    for (((title, text), source), findings) in cases.iter().zip(&sources).zip(check_all(&sources)) {
        let shown = gsac(&["check", "-"], source).stdout;
        let shown: Vec<&str> = shown.trim_end().lines().map(str::trim_end).collect();
        let shown = if shown.is_empty() { "(no findings)".into() } else { shown.join("\n") };
        writeln!(page, "=== {title}\n{text}\n{shown}").unwrap();
        for fix in findings.iter().flat_map(|finding| &finding.fixes) {
            let kind = if fix.safe { "safe fix" } else { "suggestion" };
            write!(page, "{kind}: {}\n{}", fix.title, changes(source, &fix.apply(source))).unwrap();
        }
        page.push('\n');
    }
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, page);
    });
    let with_crlf = sources.iter().map(|source| source.replace('\n', "\r\n"));
    assert_fixes_mend(&sources.iter().cloned().chain(with_crlf).collect::<Vec<_>>());
}

#[test]
fn syntax() {
    snapshot("syntax");
}

#[test]
fn names() {
    snapshot("names");
}

#[test]
fn graph() {
    snapshot("graph");
}

#[test]
fn chains() {
    snapshot("chains");
}

#[test]
fn warnings() {
    snapshot("warnings");
}

#[test]
fn structures() {
    snapshot("structures");
}

#[test]
fn allow() {
    snapshot("allow");
}

#[test]
fn constants() {
    snapshot("constants");
}

#[test]
fn bodies() {
    snapshot("bodies");
}

#[test]
fn outputs() {
    snapshot("outputs");
}
