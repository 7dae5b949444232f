//! The examples of docs/diagnostics.md do what it says.

use crate::support::findings::check;
use crate::support::{Finished, gsac, gsac_in, repository};

fn reference() -> String {
    gsac(&["explain", "--all"], "").ok().replace("\r\n", "\n")
}

#[test]
fn the_page_is_current() {
    let page = std::fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    assert!(
        page.replace("\r\n", "\n") == reference(),
        "run `gsac explain --all > docs/diagnostics.md`"
    );
}

struct Example<'a> {
    caption: &'a str,
    language: &'a str,
    text: &'a str,
}

fn examples(section: &str) -> Vec<Example<'_>> {
    let parts: Vec<&str> = section.split("```").collect();
    let pairs = parts.chunks_exact(2).map(|pair| (pair[0], pair[1].split_once('\n').unwrap()));
    pairs
        .map(|(prose, (language, text))| Example {
            caption: prose.trim_end().lines().last().unwrap(),
            language,
            text,
        })
        .collect()
}

fn run(example: &Example<'_>, algorithm: &str) -> Finished {
    let bytes = match example.caption {
        "Bad, if saved as Windows-1251:" => {
            encoding_rs::WINDOWS_1251.encode(example.text).0.to_vec()
        }
        "Bad, if the last byte is lost:" => {
            example.text.as_bytes()[..example.text.len() - 2].to_vec()
        }
        _ => example.text.into(),
    };
    let (folder, file) = (tempfile::tempdir().unwrap(), format!("example.{}", example.language));
    std::fs::write(folder.path().join(&file), bytes).unwrap();
    std::fs::write(folder.path().join("unit.gsa"), algorithm).unwrap();
    match example.language {
        "gsa" => gsac_in(folder.path(), &["check", &file]),
        "csv" => gsac_in(folder.path(), &["sim", "unit.gsa", "--stimulus", &file]),
        _ => gsac_in(folder.path(), &["import", &file]),
    }
}

/// The codes of the findings that a run printed.
fn codes(run: &Finished) -> Vec<&str> {
    let headings =
        run.stdout.lines().chain(run.stderr.lines()).filter_map(|line| line.split_once('['));
    let findings = headings.filter(|(level, _)| ["error", "warning", "info"].contains(level));
    findings.map(|(_, rest)| rest.split_once(']').unwrap().0).collect()
}

#[test]
fn every_bad_example_shows_its_code_and_every_good_one_is_clean() {
    let reference = reference();
    let mut sections = reference.split("\n## ");
    assert!(check(examples(sections.next().unwrap())[0].text).is_empty());
    for section in sections.filter(|section| !section.starts_with("internal-error")) {
        let code = section.lines().next().unwrap();
        let examples = examples(section);
        let [context @ .., bad, good] = &examples[..] else { panic!("{code} lacks examples") };
        assert!(bad.caption.starts_with("Bad") && good.caption.starts_with("Good"), "{code}");
        let algorithm = context.first().map_or("", |example| example.text);
        let (bad, good) = (run(bad, algorithm), run(good, algorithm));
        // A misspelt `allow` lets its warning through.
        let shown: Vec<_> =
            codes(&bad).into_iter().skip(usize::from(code == "unknown-allow")).collect();
        assert_eq!(shown, [code], "{bad:#?}");
        assert!(good.code == Some(0) && codes(&good).is_empty(), "{code}: {good:#?}");
    }
}

#[test]
fn the_list_names_every_section_and_each_can_be_asked_for() {
    let (list, reference) = (gsac(&["explain"], "").ok(), reference());
    let listed: Vec<_> = list.lines().map(|line| line.split_whitespace().nth(1).unwrap()).collect();
    let sections: Vec<_> = reference.lines().filter_map(|line| line.strip_prefix("## ")).collect();
    assert_eq!(listed, sections);
    let page = gsac(&["explain", "stale-condition"], "").ok();
    assert!(page.starts_with("warning[stale-condition]: A vertex"), "{page}");
    assert!(page.contains("\n    _: nop\n") && !page.contains("```"), "{page}");
    for spelling in ["warning[stale-condition]:", "STALE_CONDITION"] {
        assert_eq!(gsac(&["explain", spelling], "").ok(), page);
    }
}

#[test]
fn an_unknown_code_is_a_wrong_call() {
    for (code, advice) in
        [("ded-arm", "`dead-arm`?"), ("stale", "`stale-condition`?"), ("E0308", "lists them")]
    {
        let run = gsac(&["explain", code], "");
        assert!(run.code == Some(2) && run.stderr.contains(advice), "{run:?}");
    }
}
