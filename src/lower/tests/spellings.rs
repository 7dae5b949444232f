//! Random programs with counters and return registers, against the same programs spelt without them:
//! each routine as a macro, and each loop as so many loops of one pass.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::SIGNALS;
use crate::analysis::{Analysis, Design};
use crate::diagnostic::Code;
use crate::graph::{Graph, Inputs, PathWalker, Probe, Step};
use crate::lint;
use crate::logic::Budget;

const ROUTINES: usize = 3;
const SEEDS: u64 = 2_000;

/// The same text with registers, and without.
#[derive(Default)]
struct ProgramPair([String; 2]);

impl ProgramPair {
    fn push(&mut self, text: &str) {
        self.0.iter_mut().for_each(|spelling| spelling.push_str(text));
    }
}

/// `outer` are the targets outside it, and `callees` the routines that it may call.
fn body(
    rng: &mut Rng,
    labels: &[String],
    outer: &[String],
    callees: usize,
    depth: usize,
) -> ProgramPair {
    let mut text = ProgramPair::default();
    let targets: Vec<String> = labels.iter().chain(outer).cloned().collect();
    for (at, label) in labels.iter().enumerate() {
        let mut target = || {
            let onward = labels.get(at + 1).or(outer.last()).filter(|_| rng.bool());
            onward.unwrap_or(&targets[rng.usize(..targets.len())]).clone()
        };
        let (one, other) = (target(), target());
        let output = ["a", "b", "c", "d", "a, b", "c, d"][rng.usize(..6)];
        let test = ["x", "y", "!x", "x & y"][rng.usize(..4)];
        text.push(&format!("{label}: "));
        match rng.usize(..10) {
            0 | 1 => {
                text.push(&format!("branch {{ {test} / {output} -> {one}, else -> {other} }}\n"));
                continue;
            }
            2..=4 if callees > 0 => text.push(&format!("call r{}", rng.usize(..callees))),
            5 | 6 if depth < 2 => {
                let inner: Vec<_> =
                    (0..rng.usize(1..3)).map(|at| format!("l{depth}_{at}")).collect();
                let outer = targets.iter().filter(|it| *it != "continue").cloned();
                let outer: Vec<_> = outer.chain(["continue".into()]).collect();
                let (ProgramPair([counted, pass]), count) =
                    (body(rng, &inner, &outer, callees, depth + 1), rng.usize(..4));
                text.0[0] += &format!("repeat {count} {{\n{counted}}}");
                let passes = format!("_: repeat 1 {{\n{pass}}}\n").repeat(count.max(1));
                text.0[1] += &format!("repeat {} {{\n{passes}}}", count.min(1));
            }
            7 => text.push(&format!("{output} for {}", rng.usize(..3))),
            8 => text.push(&format!("{output} until {test}")),
            _ => text.push(output),
        }
        let is_last_of_all = at + 1 == labels.len() && outer == ["end"];
        text.push(&if is_last_of_all || rng.usize(..5) == 0 {
            format!(" -> {one}\n")
        } else {
            "\n".into()
        });
    }
    text
}

fn program(rng: &mut Rng) -> [String; 2] {
    let top: Vec<_> = (0..rng.usize(2..6)).map(|at| format!("v{at}")).collect();
    let mut text = body(rng, &top, &["end".into()], ROUTINES, 0);
    text.push(SIGNALS);
    if rng.usize(..4) == 0 {
        text.push(&format!("whenever !x & y -> {}\n", top[rng.usize(..top.len())]));
    }
    for routine in 0..ROUTINES {
        let labels: Vec<_> = (0..rng.usize(1..4)).map(|at| format!("w{at}")).collect();
        let outer =
            [top[rng.usize(..top.len())].clone(), "end".into(), "return".into(), "return".into()];
        let ProgramPair([once, copied]) = body(rng, &labels, &outer, routine, 1);
        text.0[0] += &format!("routine r{routine} {{\n{once}}}\n");
        text.0[1] += &format!("macro r{routine} {{\n{copied}}}\n");
    }
    text.0
}

/// Compares the ports in every pair of states that some inputs lead to.
fn are_alike([one, other]: [&Graph; 2]) -> bool {
    let mut open = vec![(one.started(), other.started())];
    let mut seen = FxHashSet::from_iter(open.clone());
    while let Some((ours, theirs)) = open.pop() {
        for bits in 0..4 {
            let inputs = Inputs::running(vec![bits & 1 == 1, bits & 2 == 2]);
            let (ours, theirs) = (one.step(&ours, &inputs), other.step(&theirs, &inputs));
            if ours.ports != theirs.ports {
                return false;
            }
            let next = (ours.next.unwrap(), theirs.next.unwrap());
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    true
}

fn tests_what_it_has_updated(graph: &Graph) -> bool {
    let (mut found, mut walker, budget) =
        (false, PathWalker::new(graph), &mut Budget::new(usize::MAX));
    let arms = graph.vertices.iter().flat_map(|vertex| vertex.arms()).chain(&graph.whenever);
    for arm in arms.filter(|arm| !arm.effects.updates.is_empty()) {
        let visit = |step: Step<'_>| {
            let Step::End { tests, .. } = step else { return Ok(()) };
            for status in tests.iter().filter_map(|test| graph.status(test.variable())) {
                let (Probe::Reached(register, _) | Probe::Bit(register, _)) = status.probe else {
                    continue;
                };
                found |= arm.effects.updates.iter().any(|update| update.register == register);
            }
            Ok(())
        };
        walker.walk(arm.target, budget, visit).unwrap();
    }
    found
}

#[test]
fn registers_change_nothing_at_the_ports() {
    let (mut with_counters, mut with_returns) = (0, 0);
    for seed in 0..SEEDS {
        let [counted, copied] =
            program(&mut Rng::with_seed(seed)).map(|text| Analysis::new(text, ""));
        let text = &counted.text;
        let mut errors = counted.errors.iter().chain(&copied.errors);
        assert!(errors.all(|error| error.code == Code::ConditionLoop), "{text}");
        if !copied.errors.is_empty() {
            continue;
        }
        assert_eq!(counted.errors, [], "{text}");
        let graph = &counted.graph;
        assert!(copied.graph.registers.is_empty());
        assert!(are_alike([graph, &copied.graph]), "{text}");
        assert!(!tests_what_it_has_updated(graph), "{text}");
        let names: FxHashSet<_> = graph.vertices.iter().map(|vertex| &vertex.name).collect();
        assert_eq!(names.len(), graph.vertices.len(), "{text}");
        assert!(Design::new(&counted, None).is_ok(), "{text}");
        let findings = lint::check(&counted, &lint::Levels::new());
        let places: FxHashSet<_> = findings.iter().map(|it| (it.code, it.span)).collect();
        assert_eq!(places.len(), findings.len(), "{text}");
        with_counters += usize::from(graph.registers.iter().any(|it| it.name == "loop1"));
        with_returns += usize::from(graph.registers.iter().any(|it| it.name == "return1"));
    }
    assert!(with_counters.min(with_returns) as u64 > SEEDS / 20, "{with_counters} {with_returns}");
}
