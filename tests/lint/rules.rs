//! The rules against brute force on the independent model.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::findings::{Finding, check, check_all, count};
use crate::support::model::{Body, Guard, Model, State, To, bit_names};
use crate::support::{gsac, gsac_in};

type Arms = [(Option<Guard>, To)];

fn arms(model: &Model, vertex: usize) -> &Arms {
    match &model.vertices[vertex].body {
        Body::Conditional(arms) => arms,
        Body::Operator(..) => &[],
    }
}

fn targets(model: &Model, vertex: usize) -> Vec<To> {
    match &model.vertices[vertex].body {
        Body::Operator(_, next) => vec![*next],
        Body::Conditional(arms) => arms.iter().map(|arm| arm.1).collect(),
    }
}

/// The vertices behind one or more arcs.
fn behind(model: &Model, vertex: usize) -> BTreeSet<usize> {
    let (mut found, mut open) = (BTreeSet::new(), vec![vertex]);
    while let Some(from) = open.pop() {
        for target in targets(model, from) {
            if let To::Vertex(to) = target
                && found.insert(to)
            {
                open.push(to);
            }
        }
    }
    found
}

fn reachable(model: &Model) -> BTreeSet<usize> {
    behind(model, model.first).into_iter().chain([model.first]).collect()
}

/// The conditionals and arms that one input takes from a state.
fn path(model: &Model, state: State, input: &[bool]) -> Vec<(usize, usize)> {
    let (mut path, mut next) = (Vec::new(), model.successor(state));
    while let To::Vertex(at) = next
        && model.is_conditional(at)
        && path.last().is_none_or(|&(last, _)| last != at)
    {
        let holds = |arm: &(Option<Guard>, To)| arm.0.as_ref().is_none_or(|it| it.holds(input));
        let arm = arms(model, at).iter().position(holds).unwrap();
        path.push((at, arm));
        next = arms(model, at)[arm].1;
    }
    path
}

fn is_useless(model: &Model, vertex: usize) -> bool {
    let targets = targets(model, vertex);
    model.is_conditional(vertex) && targets.iter().all(|&to| to == targets[0] && to != To::Never)
}

/// The line of each vertex; the arms of a `branch` follow it one a line.
fn lines(source: &str) -> Vec<usize> {
    source.lines().zip(1..).filter(|(line, _)| line.contains(':')).map(|(_, at)| at).collect()
}

fn lines_of(findings: &[Finding], code: &str) -> Vec<usize> {
    findings.iter().filter(|finding| finding.code == code).map(|finding| finding.line).collect()
}

/// Holds a rule to `expected`, which gives the lines of its findings.
fn assert_agrees(code: &str, least: usize, expected: impl Fn(&Model, &str) -> Vec<usize>) {
    let models: Vec<Model> = (0..600).map(Model::random).collect();
    let sources: Vec<String> = models.iter().map(Model::source).collect();
    let mut fired = 0;
    for ((model, source), findings) in models.iter().zip(&sources).zip(check_all(&sources)) {
        assert_eq!(lines_of(&findings, code), expected(model, source), "{code} in\n{source}");
        fired += usize::from(count(&findings, code) > 0);
    }
    assert!((least..500).contains(&fired), "{code} fired in {fired} graphs");
}

#[test]
fn dead_arms_are_those_that_no_input_takes() {
    assert_agrees("dead-arm", 30, |model, source| {
        let (reachable, lines) = (reachable(model), lines(source));
        let states = model.states().into_iter().filter(|state| match state {
            State::Vertex(at) | State::Wait(at) => reachable.contains(at),
            State::Start | State::End => true,
        });
        let inputs = model.inputs();
        let paths =
            states.flat_map(|state| inputs.iter().flat_map(move |it| path(model, state, it)));
        let taken: BTreeSet<(usize, usize)> = paths.collect();
        let entered: BTreeSet<usize> = taken.iter().map(|&(vertex, _)| vertex).collect();
        let mut dead = Vec::new();
        for vertex in entered.into_iter().filter(|&vertex| !is_useless(model, vertex)) {
            let is_branch = source.lines().nth(lines[vertex] - 1).unwrap().ends_with('{');
            for (index, arm) in arms(model, vertex).iter().enumerate() {
                if arm.1 != To::Never && !taken.contains(&(vertex, index)) {
                    dead.push(lines[vertex] + if is_branch { index + 1 } else { 0 });
                }
            }
        }
        dead
    });
}

#[test]
fn useless_conditions_are_those_with_one_target() {
    assert_agrees("useless-condition", 15, |model, source| {
        let useless = reachable(model).into_iter().filter(|&vertex| is_useless(model, vertex));
        useless.map(|vertex| lines(source)[vertex]).collect()
    });
}

#[test]
fn traps_are_the_loops_that_nothing_leaves() {
    assert_agrees("no-way-out", 30, |model, source| {
        let ends = |vertex| targets(model, vertex).contains(&To::End);
        let heads_a_trap = |&vertex: &usize| {
            let ahead = behind(model, vertex);
            ahead.first() == Some(&vertex)
                && ahead.iter().all(|&other| !ends(other) && behind(model, other).contains(&vertex))
        };
        let traps = reachable(model).into_iter().filter(heads_a_trap);
        let uses_end = (0..model.vertices.len()).any(ends);
        traps.filter(|_| uses_end).map(|vertex| lines(source)[vertex]).collect()
    });
}

#[test]
fn removing_what_is_unreachable_leaves_exactly_what_is_reachable() {
    let models: Vec<Model> = (0..400).map(Model::random).collect();
    let sources: Vec<String> = models.iter().map(Model::source).collect();
    for ((model, source), findings) in models.iter().zip(&sources).zip(check_all(&sources)) {
        let removals = findings.iter().filter(|finding| finding.code == "unreachable-vertex");
        let removed =
            removals.map(|it| model.vertices.len() - lines(&it.fixes[0].apply(source)).len());
        let reachable = reachable(model);
        assert_eq!(removed.sum::<usize>(), model.vertices.len() - reachable.len(), "{source}");
        let blamed = lines_of(&findings, "unreachable-vertex");
        assert!(reachable.iter().all(|&it| !blamed.contains(&lines(source)[it])), "{source}");
    }
}

#[test]
fn unused_signals_are_those_that_no_vertex_names() {
    assert_agrees("unused-signal", 100, |model, source| {
        let vertices = source.lines().skip(lines(source)[0] - 1);
        let words: Vec<&str> =
            vertices.flat_map(|it| it.split(|c: char| !c.is_alphanumeric())).collect();
        let signals = model.microops.iter().chain(&model.conditions);
        let unused = signals.filter(|signal| !words.contains(&signal.name.as_str()));
        let line = |name: &str| {
            source.lines().skip(1).position(|it| it.contains(&format!(" {name}"))).unwrap() + 2
        };
        unused.map(|signal| line(&signal.name)).collect()
    });
}

/// The rule may also fire where a test is written and decides nothing, so it is held between two bounds.
#[test]
fn stale_conditions_are_found_wherever_the_old_value_decides() {
    let mut rng = Rng::with_seed(1);
    let models =
        (0..600).map(Model::random).filter(|it| it.input_width() > 0 && it.output_width() > 0);
    let cases: Vec<(Model, usize)> = models
        .filter(|it| it.microops[0].name == "y1")
        .map(|model| {
            let plain = model.conditions.iter().filter(|it| it.field_width.is_none()).count();
            (model, rng.u32(..plain as u32) as usize)
        })
        .collect();
    let source = |(model, bit): &(Model, usize)| {
        format!("{}y1 affects {}\n", model.source(), bit_names(&model.conditions)[*bit])
    };
    let sources: Vec<String> = cases.iter().map(source).collect();
    let mut fired = 0;
    for (((model, bit), source), findings) in cases.iter().zip(&sources).zip(check_all(&sources)) {
        let (found, lines, text) = (
            lines_of(&findings, "stale-condition"),
            lines(source),
            source.lines().collect::<Vec<_>>(),
        );
        let is_written_in = |&(test, _): &(usize, usize)| {
            let end = lines.get(test + 1).map_or(text.len() - 1, |next| next - 1);
            text[lines[test] - 1..end].concat().contains(&model.conditions[*bit].name)
        };
        for vertex in (0..model.vertices.len()).filter(|&it| !model.is_conditional(it)) {
            let state = State::Vertex(vertex);
            let runs = model.outputs(state)[0] && reachable(model).contains(&vertex);
            let decides = model.inputs().iter().any(|input| {
                let mut flipped = input.clone();
                flipped[*bit] ^= true;
                model.step(state, input) != model.step(state, &flipped)
            });
            let is_met =
                model.inputs().iter().any(|it| path(model, state, it).iter().any(is_written_in));
            match found.contains(&lines[vertex]) {
                true => assert!(runs && is_met, "v{vertex} in\n{source}"),
                false => assert!(!(runs && decides), "v{vertex} in\n{source}"),
            }
        }
        fired += found.len();
    }
    assert!(fired > 30, "{fired}");
}

fn bits(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

/// Whether any cuts at all of chains with these lengths meet both conditions, with R2 above 0.
/// `leaves` tells which chains do not lead to `end`.
fn some_split_mends(lengths: &[usize], leaves: &[bool], needs_cell: bool) -> bool {
    let m: usize = lengths.iter().sum();
    (0..1u32 << (m - lengths.len())).any(|mut cuts| {
        let mut pieces = Vec::new();
        for (&length, &leaves) in lengths.iter().zip(leaves) {
            let mut piece = 1;
            for _ in 1..length {
                pieces.extend((cuts & 1 == 1).then(|| (std::mem::take(&mut piece), true)));
                (piece, cuts) = (piece + 1, cuts >> 1);
            }
            pieces.push((piece, leaves));
        }
        let r2 = bits(pieces.iter().map(|piece| piece.0).max().unwrap());
        let has_cells = pieces.iter().all(|&(length, leaves)| !leaves || length < 1 << r2);
        r2 > 0 && bits(pieces.len()) + r2 == bits(m) && (has_cells || !needs_cell)
    })
}

#[test]
fn a_split_is_offered_exactly_when_one_mends_the_address() {
    let mut rng = Rng::with_seed(2);
    let (mut cases, mut sources) = (Vec::new(), Vec::new());
    for number in 0..300 {
        let lengths: Vec<usize> = (0..rng.u8(1..5)).map(|_| rng.u8(1..6).into()).collect();
        let leaves: Vec<bool> = (0..lengths.len()).map(|at| at == 0 || rng.bool()).collect();
        let structure = ["code-sharing", "modified-chains"][number % 2];
        let mut source = format!("structure {structure}\nconditions op[2]\n");
        for (chain, (length, leaves)) in lengths.iter().zip(&leaves).enumerate() {
            source.extend((0..*length).map(|at| format!("\nv{chain}_{at}: nop")));
            source += if *leaves { " -> pick" } else { " -> end" };
        }
        source += "\npick: branch {";
        source.extend((0..lengths.len()).map(|chain| format!(" op == {chain} -> v{chain}_0,")));
        sources.push(source + " else -> never }\n");
        cases.push((lengths, leaves, number % 2 == 1));
    }
    let mut outcomes = BTreeSet::new();
    for (((lengths, leaves, modified), source), findings) in
        cases.iter().zip(&sources).zip(check_all(&sources))
    {
        let (r, r2) = (bits(lengths.iter().sum()), bits(*lengths.iter().max().unwrap()));
        let is_full =
            lengths.iter().zip(leaves).any(|(&length, &leaves)| leaves && length == 1 << r2);
        assert_eq!(count(&findings, "wide-address") == 1, bits(lengths.len()) + r2 > r, "{source}");
        assert_eq!(count(&findings, "no-free-cell") == 1, *modified && is_full, "{source}");
        for finding in findings
            .iter()
            .filter(|it| ["wide-address", "no-free-cell"].contains(&it.code.as_str()))
        {
            let split = finding.fixes.iter().find(|fix| fix.title.starts_with("Split"));
            assert_eq!(split.is_some(), some_split_mends(lengths, leaves, *modified), "{source}");
            assert_eq!(split.is_none(), finding.help.as_ref().unwrap().starts_with("no split"));
            if let Some(split) = split {
                let unit = gsac(&["synth", "-", "--emit", "json"], split.apply(source)).ok();
                let unit: serde_json::Value = serde_json::from_str(&unit).unwrap();
                assert_eq!(unit["parameters"]["R"], r, "{source}");
            }
            outcomes.insert((finding.code.clone(), split.is_some()));
        }
    }
    assert_eq!(outcomes.len(), 4, "{outcomes:?}");
}

#[test]
fn levels_change_findings_and_keep_allows_needed() {
    let folder = tempfile::tempdir().unwrap();
    let source =
        "microops y // gsac: allow(unused-signal)\nconditions x\na: nop -> end\nb: nop -> end\n";
    std::fs::write(folder.path().join("a.gsa"), source).unwrap();
    let settings = "[lints]\nunused-signal = 'off'\nunreachable-vertex = 'error'\n";
    std::fs::write(folder.path().join("gsac.toml"), settings).unwrap();
    let run = gsac_in(folder.path(), &["check", "--format", "short", "a.gsa"]);
    assert_eq!(run.stdout, "a.gsa:4:1: error[unreachable-vertex]: `b` is never reached\n");
    assert_eq!(run.code, Some(1));
    assert_eq!(check(source).len(), 2);
}
