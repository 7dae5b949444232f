//! What must hold for any source, tried on seeded random graphs.

use std::collections::HashMap;

use crate::scramble::{Liberty, scramble};
use crate::support::model::{Model, Outcome, Signal};
use crate::support::project::Project;

const SEEDS: u64 = 300;
/// These cost a process each.
const SIMULATED: u64 = 60;

fn name(seed: u64) -> String {
    format!("{seed}.gsa")
}

fn project(source: impl Fn(u64) -> String) -> Project {
    let names: Vec<String> = (0..SEEDS).map(name).collect();
    let files = (0..).zip(&names).map(|(seed, name)| (name.as_str(), source(seed)));
    Project::with(&files.collect::<Vec<_>>())
}

fn scrambled(liberty: Liberty) -> Project {
    project(|seed| scramble(&Model::random(seed).source(), seed, liberty))
}

fn comments(project: &Project) -> Vec<String> {
    let all: String = (0..SEEDS).map(|seed| project.read(&name(seed))).collect();
    all.lines().filter_map(|line| Some(line.split_once("//")?.1.trim_end().into())).collect()
}

/// Each finding's file and code, which formatting does not move.
fn findings(project: &Project) -> Vec<String> {
    let report: serde_json::Value =
        serde_json::from_str(&project.run("check --format json").ok()).unwrap();
    let found = report["diagnostics"].as_array().unwrap().iter();
    found.map(|found| format!("{} {}", found["file"], found["code"])).collect()
}

/// Runs each rewritten file and holds every cycle against the independent model of the original.
fn assert_behaviour_is_kept(project: &Project) {
    for seed in 0..SIMULATED {
        let model = Model::random(seed);
        let trace = project.run(&format!("sim {} --format csv --cycles 60", name(seed))).ok();
        let mut rows = trace.lines().map(|line| line.split(','));
        let header = rows.next().unwrap();
        let mut outcome = Outcome::Next(model.first_state());
        let mut cycles = 0;
        for row in rows {
            let cells: HashMap<&str, &str> = header.clone().zip(row).collect();
            let context = format!("{cells:?} of\n{}", project.read(&name(seed)));
            let Outcome::Next(state) = outcome else { panic!("past the end: {context}") };
            assert_eq!(bits(&model.microops, &cells), model.outputs(state), "{context}");
            outcome = model.step(state, &bits(&model.conditions, &cells));
            cycles += 1;
        }
        assert!(cycles == 60 || !matches!(outcome, Outcome::Next(_)), "seed {seed} ends early");
    }
}

/// A signal that a fix removed reads as 0.
fn bits(signals: &[Signal], cells: &HashMap<&str, &str>) -> Vec<bool> {
    let of_signal = |signal: &Signal| {
        let value: u64 = cells.get(signal.name.as_str()).map_or(0, |cell| cell.parse().unwrap());
        (0..signal.field_width.unwrap_or(1)).map(move |bit| value >> bit & 1 == 1)
    };
    signals.iter().flat_map(of_signal).collect()
}

#[test]
fn any_spelling_formats_to_the_same_text() {
    let (tidy, careless) =
        (project(|seed| Model::random(seed).source()), scrambled(Liberty::Spelling));
    tidy.run("fmt").ok();
    careless.run("fmt").ok();
    for name in (0..SEEDS).map(name) {
        assert_eq!(careless.read(&name), tidy.read(&name));
    }
}

#[test]
fn formatting_settles_at_once_and_keeps_comments_findings_and_behaviour() {
    let project = scrambled(Liberty::Anything);
    let before = (comments(&project), findings(&project));
    assert!(before.0.len() > 1000 && before.1.len() > 100);
    project.run("fmt").ok();
    assert_eq!(project.run("fmt --check").ok(), "");
    assert_eq!((comments(&project), findings(&project)), before);
    assert_behaviour_is_kept(&project);
}

#[test]
fn fixes_settle_add_no_error_and_keep_behaviour() {
    for liberty in [Liberty::Spelling, Liberty::Anything] {
        // No warning of a random graph has a safe fix, so each file gets a slip that has.
        let project = project(|seed| {
            format!("structure auto;\n{}", scramble(&Model::random(seed).source(), seed, liberty))
        });
        let first = project.run("check --fix --format short");
        assert!(first.stderr.contains("and fixed"), "{}", first.stderr);
        let left = first.ok();
        let second = project.run("check --format short");
        assert!(!second.stderr.contains("fixable"), "{}", second.stderr);
        assert_eq!(second.ok(), left);
        assert_behaviour_is_kept(&project);
    }
}

#[test]
fn fixes_turn_the_spellings_of_other_languages_into_the_same_algorithm() {
    let project = project(|seed| {
        let source = Model::random(seed).source().replace("->", "=>");
        format!("# seed {seed}\n{}", source.replace("end\n", "end;\n"))
    });
    assert_eq!(project.run("check").code, Some(1));
    project.run("check --fix").ok();
    assert_behaviour_is_kept(&project);
}

#[test]
fn the_diff_of_check_is_what_formatting_does() {
    let project = scrambled(Liberty::Anything);
    let diffs = project.run("fmt --check").stdout;
    let mut patched = Vec::new();
    for diff in diffs.split("--- ").skip(1) {
        let name = diff.lines().next().unwrap();
        patched.push((name, patch(&project.read(name), diff)));
    }
    assert_eq!(patched.len() as u64, SEEDS);
    project.run("fmt").ok();
    for (name, text) in patched {
        assert_eq!(text, project.read(name));
    }
}

fn patch(text: &str, diff: &str) -> String {
    let (old, mut next, mut new) = (text.lines().collect::<Vec<_>>(), 0, Vec::new());
    for (sign, line) in diff.lines().skip(2).map(|line| line.split_at(1)) {
        if sign == "@" {
            let start: usize = line[3..].split([',', ' ']).next().unwrap().parse().unwrap();
            new.extend(&old[next..start - 1]);
            next = start - 1;
        }
        if matches!(sign, " " | "-") {
            assert_eq!(old[next], line);
            next += 1;
        }
        if matches!(sign, " " | "+") {
            new.push(line);
        }
    }
    new.iter().chain(&old[next..]).map(|line| format!("{line}\n")).collect()
}
