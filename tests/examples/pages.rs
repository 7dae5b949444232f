//! Follows a page of the docs: saves its files, types its commands, and compares what they print.
//!
//! `<!-- file: NAME -->` before a block saves it. In a `console` block a line after `$ ` is run, and
//! the lines below are its output, in which `...` stands for any number of lines.

use std::path::Path;
use std::process::Command;

use libtest_mimic::Trial;

use crate::protocols::are_equal;
use crate::support::tools::needing;
use crate::support::{BINARY, gsac, repository, run};

pub fn tests() -> Vec<Trial> {
    let pages =
        ["docs/tutorial.md", "docs/simulation.md", "docs/importing.md", "examples/README.md"];
    let tools = ["sh", "iverilog", "vvp"];
    let mut tests =
        Vec::from(pages.map(|page| needing(&tools, &format!("page::{page}"), || follow(page))));
    tests.push(needing(&[], "page::the_waveforms_are_fresh", the_waveforms_are_fresh));
    tests.push(needing(&["yosys", "yosys-abc"], "page::both_ways_are_equal", both_ways_are_equal));
    tests
}

/// The last block of this language in `text`.
fn last_block<'a>(text: &'a str, language: &str) -> &'a str {
    let (_, rest) = text.rsplit_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

/// Each picture is a run of the source above it, on the stimulus beside the picture, which also
/// holds the values that the text describes. With `GSAC_RENEW` set, the pictures are written.
fn the_waveforms_are_fresh() {
    let page = std::fs::read_to_string(repository().join("docs/timing.md")).unwrap();
    let pictures: Vec<_> = page.match_indices("images/timing/").collect();
    assert!(!pictures.is_empty());
    for (at, _) in pictures {
        let picture = repository().join("docs").join(page[at..].split_once(')').unwrap().0);
        let stimulus = picture.with_extension("csv");
        let call = ["sim", "-", "--format", "svg", "--stimulus", stimulus.to_str().unwrap()];
        let drawn = gsac(&call, last_block(&page[..at], "gsa")).ok();
        if std::env::var_os("GSAC_RENEW").is_some() {
            std::fs::write(&picture, &drawn).unwrap();
        }
        let saved = std::fs::read_to_string(&picture).unwrap();
        assert!(saved == drawn, "{} is stale; set GSAC_RENEW=1", picture.display());
    }
}

fn both_ways_are_equal() {
    let page = std::fs::read_to_string(repository().join("docs/from-verilog.md")).unwrap();
    let twin = last_block(&page, "verilog").replace("module pulses", "module by_hand");
    assert!(are_equal("pulses", last_block(&page, "gsa"), &twin));
}

fn follow(page: &str) {
    let text = std::fs::read_to_string(repository().join(page)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    run(Command::new("cp").arg("-R").arg(repository().join("examples")).arg(folder.path()), "")
        .ok();
    let (mut lines, mut file, mut commands) = (text.lines(), None, 0);
    while let Some(line) = lines.next() {
        if let Some(name) = line.strip_prefix("<!-- file: ") {
            file = name.strip_suffix(" -->");
        }
        let Some(language) = line.strip_prefix("```") else { continue };
        let block: Vec<&str> = lines.by_ref().take_while(|&line| line != "```").collect();
        if let Some(name) = file.take() {
            std::fs::write(folder.path().join(name), block.join("\n") + "\n").unwrap();
        } else if language == "console" {
            for exchange in block.chunk_by(|_, next| !next.starts_with("$ ")) {
                type_in(folder.path(), &exchange[0][2..], &exchange[1..]);
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

fn type_in(folder: &Path, command: &str, expected: &[&str]) {
    let tools = Path::new(BINARY).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.current_dir(folder).env("PATH", format!("{tools}:{}", std::env::var("PATH").unwrap()));
    let finished =
        run(shell.env("NO_COLOR", "1").args(["-c", &format!("exec 2>&1; {command}")]), "");
    let printed: Vec<&str> = finished.stdout.trim_end().lines().map(str::trim_end).collect();
    assert!(matches(expected, &printed), "`{command}` printed:\n{}", finished.stdout);
    let shows_error = expected.iter().any(|line| line.starts_with("error"));
    assert_eq!(finished.code, Some(i32::from(shows_error)), "{command}");
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}
