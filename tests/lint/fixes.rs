//! On random graphs with random declarations, every fix mends and every safe one keeps behaviour.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::Value;

use crate::support::findings::{Finding, Fix, check_all, count, fix_all};
use crate::support::gsac;
use crate::support::model::{Model, bit_names};

const STRUCTURES: [&str; 6] =
    ["auto", "counter", "code-sharing", "optimal-encoding", "class-vertex", "modified-chains"];

fn unit(source: &str) -> Value {
    let run = gsac(&["synth", "-", "--emit", "json"], source);
    assert_eq!(run.code, Some(0), "{source}\n{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().unwrap()
}

fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap()
}

fn names(value: &Value, key: &str) -> Vec<String> {
    items(value, key).iter().map(|name| name.as_str().unwrap().into()).collect()
}

/// A model's source with a structure, and often with some chains, classes and codes declared.
fn decorated(model: &Model, seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut source = model.source() + &format!("structure {}\n", STRUCTURES[rng.u8(..6) as usize]);
    if rng.bool() && source.contains("microops y1") && source.contains("conditions x1") {
        source += "y1 affects x1\n";
    }
    if rng.u8(..3) == 0 {
        return source;
    }
    let mut pieces: Vec<Vec<String>> = Vec::new();
    for chain in items(&unit(&source), "chains") {
        pieces.extend(names(chain, "vertices").chunk_by(|_, _| rng.u8(..5) > 0).map(<[_]>::to_vec));
    }
    let code = |number: usize, of: usize, wanted: bool| {
        let width = of.next_power_of_two().ilog2().max(1) as usize;
        if wanted { format!("@{number:0width$b}") } else { String::new() }
    };
    let (declared_share, has_codes) = (rng.u8(2..=4), rng.bool());
    for (number, piece) in pieces.iter().enumerate().filter(|_| rng.u8(..4) < declared_share) {
        let code = code(number, pieces.len(), has_codes);
        source += &format!("chain k{number} {code} = {}\n", piece.join(", "));
    }
    let unit = unit(&source);
    let classes = items(&unit, "classes");
    for (number, class) in classes.iter().enumerate().filter(|_| rng.u8(..3) == 0) {
        let code = code(number, classes.len(), has_codes);
        source += &format!("class c{number} {code} = {}\n", names(class, "chains").join(", "));
    }
    source
}

/// A unit as its ports show it, cycle by cycle.
struct Machine<'a> {
    unit: &'a Value,
    cells: BTreeMap<&'a str, &'a Value>,
}

impl<'a> Machine<'a> {
    fn new(unit: &'a Value) -> Self {
        Self {
            unit,
            cells: items(unit, "memory").iter().map(|it| (text(it, "address"), it)).collect(),
        }
    }

    fn first(&self) -> &'a str {
        self.cells.keys().next().unwrap()
    }

    /// The microoperations, `stall`, and whether the unit stops.
    fn outputs(&self, address: &str) -> (Vec<String>, bool, bool) {
        let cell = self.cells[address];
        (names(cell, "microops"), cell["vertex"].is_null(), cell["yE"] == true)
    }

    /// `None` after the last vertex, and for an input that is promised not to occur.
    fn next(&self, address: &'a str, true_literals: &[String]) -> Option<&'a str> {
        let cell = self.cells[address];
        if cell["y0"] == true || cell["yE"] == true {
            return self
                .cells
                .range(address..)
                .nth(1)
                .map(|it| *it.0)
                .filter(|_| cell["y0"] == true);
        }
        let r1 = self.unit["parameters"]["R1"].as_u64().unwrap() as usize;
        let chain_code = address.get(..r1).unwrap_or(address);
        let read = match text(self.unit, "structure") {
            "moore" | "counter" => address,
            "modified-chains" => text(cell, "class_code"),
            "code-transformer" => {
                let mut chains = items(self.unit, "chains").iter();
                text(chains.find(|chain| chain["code"] == chain_code).unwrap(), "class_code")
            }
            _ => chain_code,
        };
        let holds = |row: &&Value| {
            text(row, "code")
                .chars()
                .zip(read.chars())
                .all(|(wanted, is)| wanted == '*' || wanted == is)
                && items(row, "when").iter().all(|it| true_literals.iter().any(|own| it == own))
        };
        items(self.unit, "transitions").iter().find(holds).map(|row| text(row, "address"))
    }
}

/// Runs both units side by side on every sequence of inputs.
fn behave_alike(model: &Model, before: &Value, after: &Value) -> bool {
    let conditions = bit_names(&model.conditions);
    let literal =
        |(name, value): (&String, bool)| format!("{}{name}", if value { "" } else { "!" });
    let inputs = model.inputs().into_iter();
    let inputs: Vec<Vec<String>> =
        inputs.map(|it| conditions.iter().zip(it).map(literal).collect()).collect();
    let (one, other) = (Machine::new(before), Machine::new(after));
    let (mut open, mut seen) = (vec![(one.first(), other.first())], BTreeSet::new());
    while let Some((here, there)) = open.pop() {
        if one.outputs(here) != other.outputs(there) {
            return false;
        }
        for input in &inputs {
            match (one.next(here, input), other.next(there, input)) {
                (Some(here), Some(there)) => {
                    open.extend(seen.insert((here, there)).then_some((here, there)))
                }
                (None, None) => {}
                _ => return false,
            }
        }
    }
    ["N", "L"].iter().all(|size| before["parameters"][size] == after["parameters"][size])
}

fn cases(seeds: std::ops::Range<u64>) -> (Vec<Model>, Vec<String>) {
    let models: Vec<Model> = seeds.clone().map(|seed| Model::random_up_to(seed, 14)).collect();
    let sources = models.iter().zip(seeds).map(|(model, seed)| decorated(model, seed)).collect();
    (models, sources)
}

#[test]
fn every_fix_mends_its_finding_and_safe_ones_keep_behaviour() {
    let (models, sources) = cases(0..240);
    let findings = check_all(&sources);
    let mut trials: Vec<(usize, &Finding, &Fix)> = Vec::new();
    for (case, findings) in findings.iter().enumerate() {
        assert!(!findings.iter().any(Finding::is_error), "{}", sources[case]);
        trials
            .extend(findings.iter().flat_map(|it| it.fixes.iter().map(move |fix| (case, it, fix))));
    }
    let fixed: Vec<String> =
        trials.iter().map(|(case, _, fix)| fix.apply(&sources[*case])).collect();
    let (mut safe, mut units) = (BTreeSet::new(), BTreeMap::new());
    for ((&(case, finding, fix), text), after) in trials.iter().zip(&fixed).zip(check_all(&fixed)) {
        let story = format!(
            "{}: {}\n{}\nbecame\n{text}\n{after:#?}",
            finding.message, fix.title, sources[case]
        );
        assert!(!after.iter().any(Finding::is_error), "{story}");
        // Removing one test can leave another with nothing to decide.
        let remains = after.iter().filter(|it| it.message == finding.message).count();
        let stood = findings[case].iter().filter(|it| it.message == finding.message).count();
        assert!(
            remains < stood || count(&after, &finding.code) < count(&findings[case], &finding.code),
            "{story}"
        );
        if fix.safe {
            let before = units.entry(case).or_insert_with(|| unit(&sources[case]));
            assert!(behave_alike(&models[case], before, &unit(text)), "{story}");
            safe.insert(finding.code.as_str());
        }
    }
    // No fix that deletes a vertex or an arm is among them.
    assert_eq!(safe, BTreeSet::from(["mergeable-chains", "wide-address"]));
}

#[test]
fn all_safe_fixes_together_settle_and_keep_behaviour() {
    let (models, sources) = cases(1000..1120);
    let fixed = fix_all(&sources);
    for (case, findings) in check_all(&fixed).iter().enumerate() {
        let story = format!("{}\nbecame\n{}", sources[case], fixed[case]);
        assert!(
            findings.iter().all(|it| !it.is_error() && it.fixes.iter().all(|fix| !fix.safe)),
            "{story}"
        );
        if fixed[case] != sources[case] {
            assert!(
                behave_alike(&models[case], &unit(&sources[case]), &unit(&fixed[case])),
                "{story}"
            );
        }
    }
}

#[test]
fn the_comparison_notices_a_stall_and_a_lost_cycle() {
    let model = Model::read("algorithm m\nconditions x\na: nop -> end");
    let source =
        "structure modified-chains\nconditions x\na: nop\nb: nop\nc: if x then a else end\n";
    assert!(behave_alike(&model, &unit(source), &unit(&format!("{source}chain k = a, b"))));
    assert!(!behave_alike(&model, &unit(source), &unit(&format!("{source}chain k = a"))));
    assert!(!behave_alike(&model, &unit(source), &unit(&source.replace("b: nop\n", ""))));
}
