//! The outputs of controllers with counts, loops, conditional outputs and every kind of port.

use std::collections::HashMap;

use libtest_mimic::Trial;
use serde_json::{Value, json};

use crate::support::gsac;
use crate::support::programs::{CONDITIONS, MICROOPS, Program};
use crate::support::project::Project;
use crate::support::tools::trials;

pub fn tests() -> Vec<Trial> {
    trials![
        an_image_holds_pin_levels_flags_and_counts,
        json_describes_the_forms_that_are_used,
        json_describes_a_data_path,
        the_image_and_the_pla_make_the_unit,
        kiss2_runs_like_its_source_and_comes_back,
        kiss2_refuses_a_long_delay,
    ]
}

const BLINK: &str = "\
microops cs, tx, led
conditions go, data
active-low cs
default tx = 1
held led
whenever go & data / led = 0 -> wait
wait: nop for 1000
_: repeat 9 {
  send: cs, tx = data
}
last: led -> end
";

fn emit(source: &str, kind: &str) -> String {
    gsac(&["synth", "-", "--structure", "counter", "--emit", kind], source).ok()
}

fn an_image_holds_pin_levels_flags_and_counts() {
    // yE, y0, count, tx follows data, led is set, led, tx, cs; the last word is unused.
    let words = ["01100011", "00010000", "10001111", "00000011"];
    assert!(emit(BLINK, "memb").lines().skip(1).eq(words), "{}", emit(BLINK, "memb"));
}

fn json_describes_the_forms_that_are_used() {
    let unit: Value = serde_json::from_str(&emit(BLINK, "json")).unwrap();
    assert_eq!(unit["memory"][0]["cycles"], 1000);
    assert_eq!(unit["memory"][1]["sets"], json!({"cs": "1", "tx": "data"}));
    assert_eq!(unit["memory"][2]["word"], "10001111");
    assert_eq!(
        unit["word"][3],
        json!({"name": "count", "lowest": 5, "width": 1, "cycles": [1, 1000]})
    );
    assert_eq!(unit["statuses"], json!([{"name": "loop1_is_8", "register": "loop1", "equals": 8}]));
    let row = json!({
        "to": "wait", "address": "00", "when": ["go", "data"],
        "sets": {"led": "0"}, "updates": {"loop1": "0"},
    });
    assert_eq!(unit["whenever"], json!([row]));
    let plain: Value = serde_json::from_str(&emit("microops y\na: y -> end\n", "json")).unwrap();
    assert_eq!(plain.as_object().unwrap().len(), 10);
    assert_eq!(plain["memory"][0].as_object().unwrap().len(), 6);
}

const ACCUMULATOR: &str = "\
inputs go, step[4]
outputs total[6], low[2]
registers last[4]
memory log[3][6]
signed step, total, log
active-low low
default total = 5
no-reset last
always low = last[1:0]
always go / last := step
add: total := total + step until total > log[0] then log[0] := total -> end
";

fn json_describes_a_data_path() {
    let unit: Value = serde_json::from_str(&emit(ACCUMULATOR, "json")).unwrap();
    let signal = |name: &str| {
        let signals = unit["data_signals"].as_array().unwrap();
        signals.iter().find(|it| it["name"] == name).unwrap_or_else(|| panic!("no {name}"))
    };
    let signals = [
        json!({"name": "go", "kind": "input", "width": 1, "signed": false, "port": true,
            "active_low": false}),
        json!({"name": "step", "kind": "input", "width": 4, "signed": true, "port": true,
            "active_low": false}),
        json!({"name": "total", "kind": "register", "width": 6, "signed": true, "port": true,
            "active_low": false, "initial": "000101", "resets": true}),
        json!({"name": "low", "kind": "wire", "width": 2, "signed": false, "port": true,
            "active_low": true}),
        json!({"name": "last", "kind": "register", "width": 4, "signed": false, "port": false,
            "active_low": false, "initial": "0000", "resets": false}),
    ];
    assert_eq!(unit["data_signals"].as_array().unwrap().len(), signals.len());
    for wanted in &signals {
        assert_eq!(signal(wanted["name"].as_str().unwrap()), wanted);
    }
    let memory = json!({"name": "log", "words": 3, "width": 6, "signed": true});
    assert_eq!(unit["data_memories"], json!([memory]));
    let transfers = json!([
        {"name": "y1", "text": "total := total + step"},
        {"name": "y2", "text": "log[0] := total"},
    ]);
    assert_eq!(unit["transfers"], transfers);
    assert_eq!(unit["comparisons"], json!([{"name": "x1", "text": "total > log[0]"}]));
    assert_eq!(unit["always"], json!(["always low = last[1:0]", "always go / last := step"]));

    let source = "autostart\nno-reset\noutputs n[2]\nrun: n := n + 1 -> run\n";
    let unit: Value = serde_json::from_str(&emit(source, "json")).unwrap();
    assert_eq!(unit["interface"].get("reset"), Some(&Value::Null));
    assert_eq!(unit["data_signals"][0]["resets"], false);
    assert!(["data_memories", "comparisons", "always"].iter().all(|&key| unit.get(key).is_none()));
}

/// The outputs of a PLA that are 1.
fn evaluate(pla: &str, inputs: &HashMap<String, bool>) -> Vec<String> {
    let labels = |key: &str| pla.lines().find_map(|it| it.strip_prefix(key)).unwrap().split(' ');
    let rows = pla.lines().filter(|line| !line.starts_with(['.', '#']));
    let holds = |(digit, name): (char, &str)| digit == '-' || (digit == '1') == inputs[name];
    let active = rows.map(|row| row.split_once(' ').unwrap());
    let active = active.filter(|(when, _)| when.chars().zip(labels(".ilb ")).all(holds));
    let fed = active.flat_map(|(_, fed)| fed.chars().zip(labels(".ob ")));
    fed.filter(|&(digit, _)| digit == '1').map(|(_, name)| name.into()).collect()
}

/// Wires the three outputs together as the manual says, and plays a run of the graph against them.
fn the_image_and_the_pla_make_the_unit() {
    for (seed, program) in (0..24).map(|seed| (seed, Program::new(seed))) {
        let [image, pla, unit] = ["memb", "pla", "json"].map(|kind| emit(&program.source, kind));
        let unit: Value = serde_json::from_str(&unit).unwrap();
        let list = |key: &str| unit[key].as_array().into_iter().flatten();
        let name = |record: &Value| record["name"].as_str().unwrap().to_owned();
        let port = |signal: &str, key: &str| {
            list("ports").any(|it| it["name"] == signal && (it[key] == true || it[key] == "1"))
        };
        let width = unit["parameters"]["R"].as_u64().unwrap();
        let mut registers: HashMap<_, _> =
            list("registers").map(|it| (name(it), it["initial"].as_u64().unwrap())).collect();
        let mut stored = HashMap::from(MICROOPS.map(|it| (it, port(it, "default"))));
        let (mut address, mut timer) = (Some(0), 0);
        for cycle in program.run(seed) {
            let Some(at) = address else { break };
            let word = u64::from_str_radix(image.lines().nth(at as usize + 1).unwrap(), 2).unwrap();
            let field = |wanted: &str| {
                list("word").find(|it| it["name"] == wanted).map_or(0, |it| {
                    word >> it["lowest"].as_u64().unwrap()
                        & ((1 << it["width"].as_u64().unwrap()) - 1)
                })
            };
            let mut inputs: HashMap<String, bool> = CONDITIONS
                .iter()
                .map(|&it| (it.into(), program.pin(it, cycle[it].unwrap())))
                .collect();
            inputs.extend((1..=width).map(|bit| (format!("T{bit}"), at >> (width - bit) & 1 == 1)));
            inputs.extend(list("statuses").map(|it| {
                let value = it["register"].as_str().map(|register| registers[register]);
                let is_true = match (value, it["bit"].as_u64()) {
                    (Some(value), Some(bit)) => value >> bit & 1 == 1,
                    (Some(value), None) => it["equals"] == value,
                    (None, _) => stored[it["output"].as_str().unwrap()],
                };
                (name(it), is_true)
            }));
            let ones = evaluate(&pla, &inputs);
            let counts = list("word").find(|it| it["name"] == "count");
            let is_last =
                counts.is_none_or(|it| it["cycles"][field("count") as usize] == timer + 1);
            let prefix = if ones.contains(&"whenever.taken".into()) {
                Some("whenever.")
            } else {
                (is_last && field("y0") + field("yE") == 0).then_some("")
            };
            let acts =
                |it: &str| prefix.is_some_and(|prefix| ones.contains(&format!("{prefix}{it}")));
            for (bit, output) in MICROOPS.into_iter().enumerate() {
                let mut value = program.pin(output, word >> bit & 1 == 1)
                    || (field(&format!("{output}=b")) == 1 && cycle["b"].unwrap())
                    || (field(&format!("{output}=!c")) == 1 && !cycle["c"].unwrap());
                if port(output, "held") && field(&format!("set({output})")) == 0 {
                    value = stored[output];
                }
                value = acts(&format!("{output}.on")) || (value && !acts(&format!("{output}.off")));
                let before = stored.insert(output, value).unwrap();
                let shown = if port(output, "registered") { before } else { value };
                assert!(cycle[output] != Some(!shown), "{output} at {at}\n{}", program.source);
            }
            for (register, value) in &mut registers {
                let loaded = (0..16).find(|it| acts(&format!("{register}.load{it}")));
                *value =
                    loaded.unwrap_or(*value + u64::from(acts(&format!("{register}.increment"))));
            }
            let formed =
                (1..=width).fold(0, |high, bit| high << 1 | u64::from(acts(&format!("D{bit}"))));
            (address, timer) = match prefix {
                Some(_) => ((!acts("unit.stop")).then_some(formed), 0),
                None if is_last => ((field("yE") == 0).then_some(at + 1), 0),
                None => (address, timer + 1),
            };
        }
    }
}

fn kiss2_runs_like_its_source_and_comes_back() {
    for (seed, program) in (0..12).map(|seed| (seed, Program::new(seed))) {
        let table = emit(&program.source, "kiss2");
        let rows: Vec<Vec<&str>> = (table.lines().filter(|line| !line.starts_with(['.', '#'])))
            .map(|line| line.split(' ').collect())
            .collect();
        let mut state = table.lines().find_map(|line| line.strip_prefix(".r ")).unwrap();
        let mut stimulus = format!("{},{}\n", CONDITIONS.join(","), MICROOPS.join(","));
        for cycle in program.run(seed) {
            let digit = |name: &str| {
                cycle[name].map_or('-', |it| ['0', '1'][usize::from(program.pin(name, it))])
            };
            let (given, shown) = (CONDITIONS.map(digit), MICROOPS.map(digit));
            let fits = |row: &&Vec<&str>| {
                row[1] == state
                    && row[0].chars().zip(given).all(|(want, is)| want == '-' || want == is)
            };
            let [row] = rows.iter().filter(fits).collect::<Vec<_>>()[..] else { panic!("{table}") };
            assert_eq!(row[3], String::from_iter(shown), "in {state} of\n{}", program.source);
            state = row[2];
            let cells: Vec<String> = given.iter().chain(&shown).map(char::to_string).collect();
            stimulus += &(cells.join(",") + "\n");
        }
        let project = Project::with(&[("a.kiss2", table), ("a.csv", stimulus)]);
        project.run("import a.kiss2 --timing mealy -o a.gsa").ok();
        project.run("sim a.gsa --stimulus a.csv").ok();
    }
}

fn kiss2_refuses_a_long_delay() {
    let refused = gsac(&["synth", "-", "--emit", "kiss2"], "a: nop for 2_000_000 -> end\n");
    assert!(refused.code == Some(1) && refused.stderr.contains("unsupported-form"), "{refused:?}");
}
