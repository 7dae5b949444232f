//! Seeded assertions get the verdicts, and runs of the lengths, that ABC finds.

use std::collections::BTreeMap;

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::checker::{self, Design, TOOLS, cycle_in};
use crate::machines::{Machine, data_machine, machine};
use crate::support::gsac;
use crate::support::tools::needing;

const LONGEST_WINDOW: u64 = 48;
/// A window that depends on data is unrolled, so a long one may not be decided.
const LONGEST_DATA_WINDOW: u64 = 8;

pub fn tests() -> Vec<Trial> {
    vec![
        needing(TOOLS, "assertions_agree_with_abc", || {
            agree_with_abc(machine, 16, [40, 30, 2, 15, 0])
        }),
        needing(TOOLS, "assertions_on_data_agree_with_abc", || {
            agree_with_abc(data_machine, 4, [5, 2, 0, 0, 0])
        }),
    ]
}

/// Guards are written alike in both languages.
#[derive(Clone)]
enum Claim {
    Always(String),
    For(String, String, u64),
    Within(String, String, u64),
    Until(String, String, String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Proven,
    Vacuous,
    FailsIn(u64),
    /// The cycles count from the one in which the first `start` comes.
    FailsAfterStartIn(u64),
}

impl Claim {
    fn source(&self) -> String {
        match self {
            Self::Always(a) => a.clone(),
            Self::For(a, b, n) => format!("{a} then {b} for {n}"),
            Self::Within(a, b, n) => format!("{a} then {b} within {n}"),
            Self::Until(a, b, c) => format!("{a} then {b} until {c}"),
        }
    }

    /// Declares `name`, which is 1 when the claim is broken. Bit i of its register is a trigger
    /// i + 1 cycles ago that is still open, so it shares no idea with gsac's counters.
    fn monitor(&self, name: &str) -> String {
        let (width, next, broken) = match self {
            Self::Always(a) => (1, "0".into(), format!("!({a})")),
            Self::For(a, b, n) => (*n, format!("{{open, {a}}}"), format!("|open & !({b})")),
            Self::Within(a, b, n) => {
                (*n, format!("{{({b}) ? {n}'b0 : open, {a}}}"), format!("open[{n}-1] & !({b})"))
            }
            Self::Until(a, b, c) => {
                (1, format!("({a}) | open & !({c})"), format!("open & !({c}) & !({b})"))
            }
        };
        let text = format!(
            "reg [{width}-1:0] open = 0;\nalways @(posedge clk) if (live) open <= {next};\n\
             wire {name} = live & ({broken});\n"
        );
        text.replace("open", &format!("open_{name}"))
    }

    fn trigger(&self) -> &str {
        match self {
            Self::Always(_) => "1",
            Self::For(a, ..) | Self::Within(a, ..) | Self::Until(a, ..) => a,
        }
    }
}

fn guard(dice: &mut Rng, names: &[&str]) -> String {
    let literal =
        |dice: &mut Rng| format!("{}{}", ["", "!"][dice.usize(..2)], dice.choice(names).unwrap());
    let first = literal(dice);
    match dice.u8(..4) {
        0 => format!("{first} & {}", literal(dice)),
        1 => format!("{first} | {}", literal(dice)),
        _ => first,
    }
}

const OUTPUTS: &[&str] = &["p", "q", "r"];
const INPUTS: &[&str] = &["a", "b", "c"];
const ALL: &[&str] = &["p", "q", "r", "p", "q", "r", "a", "b"];

fn assumption(dice: &mut Rng) -> Claim {
    let (a, b) = (guard(dice, ALL), guard(dice, INPUTS));
    match dice.u8(..5) {
        0 => Claim::Always(format!("{a} | {b}")),
        1 => Claim::For(a, b, dice.u64(1..7)),
        2 | 3 => Claim::Within(a, b, dice.u64(1..7)),
        _ => Claim::Until(a, b, guard(dice, OUTPUTS)),
    }
}

/// Of the assertion on the last line.
pub fn verdict(source: &str) -> Verdict {
    let mut verdict = Verdict::Proven;
    for finding in gsac::check(source) {
        match finding.code.name() {
            "assertion-failed" => {
                assert!(finding.help.unwrap().starts_with("the shortest run"), "{source}");
                verdict = Verdict::FailsIn(cycle_in(&finding.message));
            }
            "fails-after-start" => verdict = Verdict::FailsAfterStartIn(cycle_in(&finding.message)),
            "vacuous-assertion" => verdict = Verdict::Vacuous,
            code => assert!(
                code != "assertion-unproven" && !finding.is_error(),
                "{finding:?}\n{source}"
            ),
        }
    }
    verdict
}

/// Some claims, and those with a window on both sides of where gsac's verdict turns.
fn claims(dice: &mut Rng, longest: u64, fails: impl Fn(&Claim) -> bool) -> (Vec<Claim>, usize) {
    let mut claims = vec![
        Claim::Always(format!("{} | {}", guard(dice, ALL), guard(dice, OUTPUTS))),
        Claim::Until(guard(dice, ALL), guard(dice, OUTPUTS), guard(dice, OUTPUTS)),
    ];
    let mut turns = 0;
    for form in [Claim::For, Claim::Within, Claim::For, Claim::Within] {
        let windows: Vec<u64> = (1..=longest).collect();
        for attempt in 0..4 {
            let (a, b) = (guard(dice, ALL), guard(dice, OUTPUTS));
            let claim = |cycles| form(a.clone(), b.clone(), cycles);
            let at_first = fails(&claim(1));
            if fails(&claim(longest)) != at_first {
                let last = windows.partition_point(|&it| fails(&claim(it)) == at_first) as u64;
                claims.extend([claim(last), claim(last + 1)]);
                turns += 1;
                break;
            }
            claims.extend((attempt == 0).then(|| claim(dice.u64(1..longest))));
        }
    }
    (claims, turns)
}

/// Property 2i is that claim i fails, and 2i + 1 that its trigger occurs.
fn design(machine: &Machine, assumptions: &[Claim], claims: &[Claim], start: &str) -> Design {
    let mut body = checker::instance(machine, "dut", "", ["1'b0", start]);
    let never = machine.never.iter().map(|never| Claim::Always(format!("!({never})")));
    let mut counts = String::from("counted");
    for (index, assumption) in assumptions.iter().cloned().chain(never).enumerate() {
        body += &assumption.monitor(&format!("broken{index}"));
        counts += &format!(" & !broken{index}");
    }
    body += &format!(
        "reg counted = 1;\nwire counts = {counts};\nalways @(posedge clk) counted <= counts;\n"
    );
    for (index, claim) in claims.iter().enumerate() {
        body += &claim.monitor(&format!("fails{index}"));
        body += &format!("assign bad[{}] = counts & fails{index};\n", 2 * index);
        body +=
            &format!("assign bad[{}] = counts & live & ({});\n", 2 * index + 1, claim.trigger());
    }
    Design::new(&checker::module(machine, "dut"), machine, &body, 2 * claims.len())
}

/// The stimulus file for a false assertion, after `sim` has run it to its end.
fn counterexample(source: &str, cycles: u64) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.csv");
    let path = path.to_str().unwrap();
    assert_eq!(gsac(&["check", "-", "--counterexample", path], source).code, Some(1));
    let structure = source.lines().find_map(|line| line.strip_prefix("structure ")).unwrap();
    let arguments = ["sim", "-", "--stimulus", path, "--structure", structure, "--format", "csv"];
    assert_eq!(gsac(&arguments, source).ok().lines().count() as u64, 1 + cycles, "{source}");
    std::fs::read_to_string(path).unwrap()
}

/// `enough` is the least number of each outcome that shows the seeds to be varied.
fn agree_with_abc(machine: fn(u64, Option<usize>) -> Machine, seeds: u64, enough: [usize; 5]) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for seed in crate::seeds(seeds) {
        let (machine, dice) = (machine(seed, None), &mut Rng::with_seed(!seed));
        let assumptions: Vec<Claim> = (0..seed % 5).map(|_| assumption(dice)).collect();
        let given: String =
            assumptions.iter().map(|it| format!("assume {}\n", it.source())).collect();
        let source =
            |claim: &Claim| format!("{}{given}assert {}\n", machine.source, claim.source());
        let has_data = machine.source.contains("\nregisters ");
        let longest = if has_data { LONGEST_DATA_WINDOW } else { LONGEST_WINDOW };
        let (claims, turns) =
            claims(dice, longest, |it| matches!(verdict(&source(it)), Verdict::FailsIn(_)));
        *counts.entry("turns").or_default() += turns;

        let once = design(&machine, &assumptions, &claims, "!live");
        let in_first_run = once.first_cycles();
        let in_any_run = if machine.source.contains("-> end") && !machine.autostart {
            design(&machine, &assumptions, &claims, "!live | x & !busy").first_cycles()
        } else {
            in_first_run.clone()
        };
        let (mut runs, mut lengths) = (Vec::new(), Vec::new());
        for (index, claim) in claims.iter().enumerate() {
            let (name, wanted) = match (in_first_run[2 * index], &in_any_run[2 * index..]) {
                (Some(cycle), _) => {
                    ("failed", Verdict::FailsIn(cycle + u64::from(machine.autostart)))
                }
                (None, [Some(cycle), ..]) => ("restarted", Verdict::FailsAfterStartIn(cycle + 1)),
                (None, [None, None, ..]) => ("vacuous", Verdict::Vacuous),
                _ => ("proven", Verdict::Proven),
            };
            match (verdict(&source(claim)), wanted) {
                // With data, this warning shows some run, and does not call it the shortest.
                (Verdict::FailsAfterStartIn(found), Verdict::FailsAfterStartIn(least))
                    if has_data && found > least => {}
                (found, _) => assert_eq!(found, wanted, "seed {seed}\n{}", source(claim)),
            }
            *counts.entry(name).or_default() += 1;
            if let Verdict::FailsIn(cycle) = wanted {
                runs.push((2 * index, counterexample(&source(claim), cycle)));
                lengths.push(Some(cycle));
            }
        }
        assert_eq!(once.replay(&machine, &runs), lengths, "seed {seed}");
    }
    println!("{counts:?}");
    let names = ["failed", "proven", "vacuous", "turns", "restarted"];
    let count = |name| counts.get(name).copied().unwrap_or(0);
    assert!(names.into_iter().zip(enough).all(|(name, least)| count(name) >= least), "{counts:?}");
}
