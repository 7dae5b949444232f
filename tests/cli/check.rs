use std::process::Command;

use serde_json::{Value, json};

use crate::support::project::{BROKEN, CLEAN, MENDABLE, Project, UNUSED, headings};
use crate::support::{BINARY, gsac, run};

#[test]
fn the_exit_status_follows_the_worst_finding() {
    for (source, plain, denying) in [(CLEAN, 0, 0), (UNUSED, 0, 1), (BROKEN, 1, 1)] {
        assert_eq!(gsac(&["check", "-"], source).code, Some(plain), "{source}");
        assert_eq!(gsac(&["check", "-", "--deny-warnings"], source).code, Some(denying));
    }
    assert_eq!(gsac(&["check", "--format", "xml"], "").code, Some(2));
    assert_eq!(gsac(&[], "").code, Some(2));
}

#[test]
fn findings_are_the_result_and_the_summary_is_a_message() {
    let project = Project::with(&[
        ("a.gsa", BROKEN),
        ("b.gsa", UNUSED),
        ("c.gsa", CLEAN),
        ("d.gsa", MENDABLE),
    ]);
    let run = project.run("check");
    for part in ["error[undefined-name]: ", "a.gsa:2:9", "2 │ a: y -> nowhere", "b.gsa:1:13"] {
        assert!(run.stdout.contains(part), "{part} is not in\n{}", run.stdout);
    }
    assert_eq!(run.stderr, "Checked 4 files: 2 errors, 1 warning (1 fixable with --fix).\n");
    let clean = project.run("check c.gsa");
    assert_eq!((&*clean.stdout, &*clean.stderr), ("", "Checked 1 file: no problems.\n"));
}

#[test]
fn json_counts_columns_in_characters() {
    let run = gsac(&["check", "-", "--format", "json"], "microops у\r\nвершина: у -> нет\r\n");
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(document["format"], 1);
    let [found] = &document["diagnostics"].as_array().unwrap()[..] else { panic!("{document}") };
    let expected = json!({"file": "<stdin>", "line": 2, "column": 15, "end_line": 2,
        "end_column": 18, "severity": "error", "code": "undefined-name"});
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
    assert!(found["message"].as_str().unwrap().contains("нет"));
}

#[test]
fn json_is_a_document_even_without_findings() {
    let document = gsac(&["check", "-", "--format", "json"], CLEAN).ok();
    let document: Value = serde_json::from_str(&document).unwrap();
    assert_eq!(document, json!({"format": 1, "diagnostics": []}));
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_break_out_of_a_github_annotation() {
    let run = Project::with(&[("a,b:100%\n.gsa", BROKEN)]).run("check --format github");
    let start = "::error title=gsac (undefined-name),file=a%2Cb%3A100%25%0A.gsa,\
        line=2,endLine=2,col=9,endColumn=16::";
    assert!(run.stdout.starts_with(start), "{}", run.stdout);
    assert_eq!(run.stdout.lines().count(), 1);
}

#[test]
fn github_is_given_paths_from_the_root_of_its_workspace() {
    let project = Project::with(&[("rtl/units/a.gsa", BROKEN)]);
    let absolute = project.path("rtl/units/a.gsa");
    for (format, expected) in
        [("github", ",file=rtl/units/a.gsa,"), ("sarif", "\"rtl/units/a.gsa\"")]
    {
        for path in [".", "./units/a.gsa", "../rtl/units", absolute.to_str().unwrap()] {
            let mut command = Command::new(BINARY);
            command.current_dir(project.path("rtl")).env("GITHUB_WORKSPACE", project.path(""));
            let found = run(command.args(["check", "--format", format, path]), "").stdout;
            assert!(found.contains(expected), "{path}: {found}");
        }
    }
}

#[test]
fn colour_is_for_terminals_and_those_who_force_it() {
    let coloured = |variables: &[&str]| {
        let mut command = Command::new(BINARY);
        command.args(["check", "-"]).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        run(command.envs(variables.iter().map(|name| (name, "1"))), BROKEN).stdout.contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn control_characters_neither_reach_the_terminal_nor_shift_lines() {
    let source = "// \x0c \u{2028}\nmicroops y\na: y -> nowhere // \x07\u{202e}\n";
    let shown = gsac(&["check", "-"], source).stdout;
    assert!(shown.contains("<stdin>:3:9") && shown.contains("3 │ a: y -> nowhere"), "{shown}");
    assert!(!shown.contains(['\x07', '\u{202e}']));
}

#[test]
fn a_megabyte_line_is_clipped_around_the_mistake() {
    let padding = " ".repeat(1 << 20);
    let source = format!("microops y\na: y ->{padding}nowhere //{padding}.\n");
    let shown = gsac(&["check", "-"], source).stdout;
    assert!(shown.len() < 3000, "{} bytes", shown.len());
    assert!(shown.contains(&format!("<stdin>:2:{} ", padding.len() + 8)), "{shown}");
    assert!(shown.contains(" nowhere //"), "{shown}");
}

#[test]
fn places_far_apart_are_both_drawn() {
    let source = format!("microops y\na: y{}a: y -> end\n", "\n".repeat(5000));
    let shown = gsac(&["check", "-"], source).stdout;
    assert!(shown.contains("   2 │ a: y\n") && shown.contains("5002 │ a: y -> end"), "{shown}");
}

#[test]
fn fix_rewrites_the_file_and_reports_what_is_left() {
    let project = Project::with(&[("a.gsa", MENDABLE), ("b.gsa", BROKEN)]);
    let run = project.run("check --fix --format short");
    assert_eq!((project.read("a.gsa"), project.read("b.gsa")), (CLEAN.into(), BROKEN.into()));
    assert_eq!(headings(&run), ["b.gsa:2:9: error[undefined-name]"]);
    assert_eq!(run.stderr, "Checked 2 files and fixed 1 problem: 1 error.\n");
    assert_eq!(run.code, Some(1));
}

#[test]
fn fix_on_standard_input_prints_only_the_source() {
    assert_eq!(gsac(&["check", "--fix", "-"], MENDABLE).ok(), CLEAN);
    let run = gsac(&["check", "--fix", "-"], BROKEN);
    assert_eq!((run.code, &*run.stdout), (Some(1), BROKEN));
    assert!(run.stderr.contains("undefined-name"));
}

#[test]
fn completions_and_version_are_printed() {
    assert!(gsac(&["completions", "bash"], "").ok().contains("--deny-warnings"));
    assert_eq!(gsac(&["--version"], "").ok(), format!("gsac {}\n", env!("CARGO_PKG_VERSION")));
}
