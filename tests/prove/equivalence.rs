//! Seeded machines and near copies of them get the verdicts that ABC finds.

use std::path::Path;

use libtest_mimic::Trial;

use crate::checker::{self, Design, TOOLS, cycle_in};
use crate::machines::{Machine, data_machine, machine};
use crate::support::tools::{needing, over_corpus};
use crate::support::{Finished, gsac, gsac_in};

pub fn tests() -> Vec<Trial> {
    vec![
        needing(TOOLS, "equivalence_agrees_with_abc", || agrees_with_abc(machine, 10, 12)),
        needing(TOOLS, "equivalence_on_data_agrees_with_abc", || {
            agrees_with_abc(data_machine, 4, 3)
        }),
        over_corpus("a_kiss2_round_trip_changes_nothing", |corpus| round_trips(&corpus)),
    ]
}

/// Gives the saved run too.
pub fn equiv(a: &str, b: &str) -> (Finished, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.gsa"), a).unwrap();
    std::fs::write(folder.path().join("b.gsa"), b).unwrap();
    let run = gsac_in(folder.path(), &["equiv", "a.gsa", "b.gsa", "--counterexample", "run.csv"]);
    (run, std::fs::read_to_string(folder.path().join("run.csv")).ok())
}

/// Property 2i is that copy i differs with reset and `start` free, and 2i + 1 that it differs in
/// one plain run.
fn miters(original: &Machine, copies: &[Machine]) -> Design {
    let (mut modules, mut body) = (checker::module(original, "original"), String::new());
    for (index, copy) in copies.iter().enumerate() {
        modules += &checker::module(copy, &format!("copy{index}"));
    }
    for (mode, (controls, counts)) in
        [(["x", "y"], "1"), (["1'b0", "!live"], "live")].into_iter().enumerate()
    {
        let ours = format!("_{mode}");
        body += &checker::instance(original, "original", &ours, controls);
        let never = original.never.as_deref().unwrap_or("0").replace('m', &format!("m{ours}"));
        body += &format!(
            "reg counted{ours} = 1;\nwire counts{ours} = counted{ours} & !({never});\n\
             always @(posedge clk) counted{ours} <= counts{ours};\n"
        );
        for (index, copy) in copies.iter().enumerate() {
            let theirs = format!("_{mode}_{index}");
            body += &checker::instance(copy, &format!("copy{index}"), &theirs, controls);
            let mut ports = vec!["p", "q", "r", "m"];
            ports.extend((!original.autostart).then_some("busy"));
            ports.extend(original.has_stall.then_some("stall"));
            let differs: String =
                ports.iter().map(|it| format!("{it}{ours} != {it}{theirs} || ")).collect();
            let differs = format!("{differs}!m{ours} && s{ours} != s{theirs}");
            body += &format!(
                "assign bad[{}] = {counts} & counts{ours} & ({differs});\n",
                2 * index + mode
            );
        }
    }
    Design::new(&modules, original, &body, 2 * copies.len())
}

fn agrees_with_abc(machine: fn(u64, Option<usize>) -> Machine, seeds: u64, enough: usize) {
    let (mut equal, mut different) = (0, 0);
    for seed in crate::seeds(seeds) {
        let original = machine(seed, None);
        let places = (0..original.places).rev().step_by(original.places.div_ceil(5).max(1));
        let copies: Vec<Machine> = places.map(|place| machine(seed, Some(place))).collect();
        if copies.is_empty() {
            continue;
        }
        let design = miters(&original, &copies);
        let (mut runs, mut lengths) = (Vec::new(), Vec::new());
        for (index, (copy, found)) in copies.iter().zip(design.first_cycles().chunks(2)).enumerate()
        {
            let (run, saved) = equiv(&original.source, &copy.source);
            let what = format!("seed {seed}\n{}\n{}\n{run:?}", original.source, copy.source);
            let wanted =
                found[1].map(|it| it + u64::from(original.autostart)).or(found[0].map(|it| it + 1));
            assert_eq!(run.code, Some(i32::from(wanted.is_some())), "{what}");
            assert_eq!(saved.is_some(), found[1].is_some(), "{what}");
            if wanted.is_none() {
                equal += 1;
                continue;
            }
            different += 1;
            assert_eq!(Some(cycle_in(&run.stdout)), wanted, "{what}");
            if let Some(stimulus) = saved {
                runs.push((2 * index + 1, stimulus));
                lengths.push(wanted);
            }
        }
        assert_eq!(design.replay(&original, &runs), lengths, "seed {seed}");
    }
    println!("{equal} equal, {different} different");
    assert!(equal >= enough && different >= enough, "{equal} equal, {different} different");
}

fn round_trips(corpus: &Path) {
    for entry in std::fs::read_dir(corpus.join("kiss2")).unwrap() {
        let path = entry.unwrap().path();
        let imported = gsac(&["import", path.to_str().unwrap(), "--timing", "mealy"], "").ok();
        let table = gsac(&["synth", "-", "--emit", "kiss2"], &imported).ok();
        let again = gsac(&["import", "-", "--from", "kiss2", "--timing", "mealy"], table).ok();
        assert_eq!(equiv(&imported, &again).0.code, Some(0), "{path:?}");
    }
}
