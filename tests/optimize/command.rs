//! How `gsac optimize` treats the user's text and files.

use std::fs;

use crate::circuit::pal_terms;
use crate::search::{optimize, undeclared};
use crate::support::{example, gsac, gsac_in};

#[test]
fn a_seed_fixes_the_result() {
    let source = undeclared(&example("modified_chains"));
    let with = |seed: u32| optimize(&source, &["--seed", &seed.to_string()]);
    assert_eq!(with(7), with(7));
    assert!((8..12).any(|seed| with(seed) != with(7)));
}

#[test]
fn comments_and_line_ends_survive() {
    let declared = "/// the loop\nchain own = b4, // inside\n  b5 // behind\n// the last line";
    let source = (example("modified_chains") + declared).replace('\n', "\r\n");
    let result = optimize(&source, &[]);
    assert!(result.contains("chain own @"), "{result}");
    for comment in source.lines().filter_map(|line| Some(&line[line.find("//")?..])) {
        assert_eq!(result.matches(comment).count(), 1, "{comment} in\n{result}");
    }
    assert_eq!(result.matches('\n').count(), result.matches("\r\n").count());
}

#[test]
fn the_result_is_formatted_and_free_of_warnings() {
    for name in ["counters", "modified_chains"] {
        let result = optimize(&undeclared(&example(name)), &[]);
        gsac(&["fmt", "--check", "-"], &result).ok();
        gsac(&["check", "--deny-warnings", "-"], &result).ok();
    }
}

#[test]
fn declared_codes_are_searched_again_only_with_fresh() {
    let source = example("counters");
    let run = gsac(&["optimize", "-", "--effort", "10000"], &source);
    assert!(run.stderr.contains("nothing smaller") && run.stderr.contains("--fresh"), "{run:?}");
    assert_eq!(run.ok(), source);
    assert!(pal_terms(&optimize(&source, &["--fresh"])) < pal_terms(&source));
}

#[test]
fn write_saves_what_would_be_printed() {
    let (folder, source) = (tempfile::tempdir().unwrap(), example("modified_chains"));
    let path = folder.path().join("a.gsa");
    fs::write(&path, &source).unwrap();
    let printed = gsac_in(folder.path(), &["optimize", "a.gsa", "--effort", "10000"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), source);
    let (before, after) = (pal_terms(&source), pal_terms(&printed.stdout));
    assert!(printed.stderr.starts_with(&format!("a.gsa: from {before} PAL terms")), "{printed:?}");
    assert!(printed.stderr.contains(&format!(" to {after} PAL terms")), "{printed:?}");

    let written =
        gsac_in(folder.path(), &["optimize", "a.gsa", "--effort", "10000", "--write", "-q"]);
    assert_eq!((written.stderr.as_str(), written.stdout.as_str()), ("", ""));
    assert_eq!(fs::read_to_string(&path).unwrap(), printed.stdout);
}

#[test]
fn a_file_whose_encoding_has_no_greek_gets_latin_names() {
    let source = format!("// Устройство управления\n{}", example("modified_chains"));
    let bytes = encoding_rs::WINDOWS_1251.encode(&source).0;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.gsa"), &bytes).unwrap();
    gsac_in(folder.path(), &["optimize", "a.gsa", "--effort", "10000", "--write"]).ok();
    let saved = fs::read(folder.path().join("a.gsa")).unwrap();
    assert!(saved.starts_with(&bytes));
    assert!(String::from_utf8_lossy(&saved).contains("\nchain a"));
}

#[test]
fn faulty_input_and_wrong_calls_print_no_source() {
    let run = gsac(&["optimize", "-"], "microops y\na: y -> b\n");
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
    assert!(run.stderr.contains("undefined-name"), "{run:?}");
    let run = gsac(&["optimize", "-", "--structure", "class-vertex"], example("counters"));
    assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""));
    assert!(run.stderr.contains("--allow-stalls"), "{run:?}");
}

#[test]
fn a_wide_address_that_the_search_chose_is_allowed_for_as_long_as_it_lasts() {
    let wide = optimize(&crate::support::plain_example("cpu"), &[]);
    assert!(wide.contains("// gsac: allow(wide-address)"), "{wide}");
    gsac(&["check", "--deny-warnings", "-"], &wide).ok();
    for options in [&["--structure", "moore"][..], &["--structure", "counter", "--fresh"]] {
        let narrow = optimize(&wide, options);
        assert!(!narrow.contains("allow("), "{narrow}");
    }
}

#[test]
fn every_recorded_line_changes_the_result() {
    for structure in ["counter", "optimal-encoding", "code-transformer"] {
        let result =
            optimize(&undeclared(&example("modified_chains")), &["--structure", structure]);
        let unit = |source: &str| {
            ["bin", "pla"].map(|kind| gsac(&["synth", "-", "--emit", kind], source).stdout)
        };
        let is_recorded = |line: &&str| line.starts_with("chain ") || line.starts_with("class ");
        let lines: Vec<&str> = result.split_inclusive('\n').filter(is_recorded).collect();
        assert!(!lines.is_empty() && !unit(&result)[0].is_empty(), "{result}");
        for line in lines {
            assert_ne!(unit(&result.replace(line, "")), unit(&result), "{line} in\n{result}");
        }
    }
}

#[test]
fn a_graph_of_many_tests_draws_no_warning_about_the_structure_that_was_found() {
    let source = "microops y\nconditions x1, x2\na: y\nb: y\nt: if x1 then c else u\n\
                  u: if x2 then a else d\nc: y\nc2: y -> t\nd: y\nd2: y\nv: if x2 then t else a\n";
    for before in ["", "structure auto // any\n"] {
        let result = optimize(&format!("{before}{source}"), &["--fresh"]);
        assert!(!result.contains("structure moore"), "{result}");
        let findings = gsac(&["check", "-"], &result).ok();
        assert!(!findings.contains("not-linear"), "{result}");
    }
}
