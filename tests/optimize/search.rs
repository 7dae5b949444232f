//! What `gsac optimize` finds, and what it must leave alone.

use fastrand::Rng;

use crate::circuit::{assert_follows, pal_terms, unit_of};
use crate::support::model::Model;
use crate::support::programs::Program;
use crate::support::tables::Tables;
use crate::support::{STRUCTURES, example, gsac};

#[track_caller]
pub fn optimize(source: &str, options: &[&str]) -> String {
    let run = gsac(&[&["optimize", "-", "--effort", "10000"], options].concat(), source);
    assert_eq!(run.code, Some(0), "{options:?}\n{source}\n{}", run.stderr);
    run.stdout
}

pub fn undeclared(source: &str) -> String {
    let is_declaration =
        |line: &&str| ["structure ", "chain ", "class "].iter().any(|k| line.starts_with(k));
    let kept: Vec<&str> = source.lines().filter(|line| !is_declaration(line)).collect();
    kept.join("\n").trim_end().to_owned() + "\n"
}

#[test]
fn random_graphs_keep_their_behaviour_and_never_grow() {
    let mut improved = 0;
    for seed in 0..48 {
        let model = Model::random(seed);
        let source = model.source();
        let options: &[&str] = match seed % 3 {
            0 => &[],
            1 => &["--allow-stalls"],
            _ => &["--allow-stalls", "--target", "fpga"],
        };
        let result = optimize(&source, options);
        let stalling = assert_follows(&model, &result, &[]);
        assert!(stalling.is_empty() || !options.is_empty(), "{result}");
        assert_eq!(undeclared(&result).trim(), source.trim());
        if seed % 3 < 2 {
            assert!(pal_terms(&result) <= pal_terms(&source), "{result}");
            improved += usize::from(pal_terms(&result) < pal_terms(&source));
        }
    }
    assert!(improved >= 10, "{improved}");
}

/// Declares some of the unit's chains and classes, with or without codes, some of them wide.
fn some_declarations(unit: &Tables, rng: &mut Rng) -> String {
    let mut lines = format!("structure {}\n", unit.structure);
    let padding = if rng.bool() { "0" } else { "" };
    let code = |code: &str, rng: &mut Rng| match rng.bool() && !code.is_empty() {
        true => format!("@{padding}{code}"),
        false => String::new(),
    };
    for chain in &unit.chains {
        if rng.u8(..3) == 0 {
            lines += &format!(
                "chain {} {} = {}\n",
                chain.name,
                code(&chain.code, rng),
                chain.vertices.join(", ")
            );
        }
    }
    for class in &unit.classes {
        if rng.u8(..3) == 0 {
            lines += &format!(
                "class own{} {} = {}\n",
                class.name,
                code(&class.code, rng),
                class.chains[0]
            );
        }
    }
    lines
}

#[test]
fn what_the_source_declares_is_kept() {
    for seed in 100..149 {
        let model = Model::random(seed);
        let structure = STRUCTURES[seed as usize % 7];
        let plain = unit_of(&model.source(), &["--structure", structure]);
        let declared = some_declarations(&plain, &mut Rng::with_seed(seed));
        let source = model.source() + &declared;
        let result = optimize(&source, &["--allow-stalls"]);
        assert_follows(&model, &result, &[]);
        assert!(pal_terms(&result) <= pal_terms(&source), "{result}");

        let (before, after) = (unit_of(&source, &[]), unit_of(&result, &[]));
        assert_eq!(after.structure, structure);
        let vertices = |unit: &Tables, name: &str| {
            unit.chains.iter().find(|chain| chain.name == name).map(|chain| chain.vertices.clone())
        };
        for line in declared.lines().skip(1) {
            let (head, members) = line.split_once(" = ").unwrap();
            assert!(result.contains(head), "{head} is not in\n{result}");
            let name = head.split(' ').nth(1).unwrap();
            let chain = if line.starts_with("chain") { name } else { members };
            assert_eq!(vertices(&after, chain), vertices(&before, chain), "{line} in\n{result}");
            if line.starts_with("class") {
                let class = after.classes.iter().find(|class| class.name == name).unwrap();
                assert!(class.chains.iter().any(|member| member == chain), "{line} in\n{result}");
            }
        }
    }
}

#[test]
fn the_codes_found_are_as_good_as_the_best_of_a_large_sample() {
    let source = format!("structure code-sharing\n{}", undeclared(&example("counters")));
    let chains = unit_of(&source, &[]).chains;
    let mut rng = Rng::with_seed(1);
    let sample = (0..150).map(|_| {
        let mut codes: Vec<u32> = (0..8).collect();
        rng.shuffle(&mut codes[1..]);
        let lines = chains.iter().zip(codes).map(|(chain, code)| {
            format!("chain {} @{code:03b} = {}\n", chain.name, chain.vertices.join(", "))
        });
        pal_terms(&(source.clone() + &lines.collect::<String>()))
    });
    let best = sample.min().unwrap();
    assert!(best < pal_terms(&source));
    assert!(pal_terms(&optimize(&source, &[])) <= best);
}

/// The modified-chains example with its first chain grown from 3 vertices to `length`.
fn with_long_first_chain(structure: &str, length: usize) -> String {
    let added: String = (3..length).map(|number| format!("n{number}: y1\n")).collect();
    let source = example("modified_chains").replace("modified-chains", structure);
    source.replace("b2: y3\n", &format!("b2: y3\n{added}"))
}

#[test]
fn a_split_makes_the_address_as_narrow_as_it_can_be() {
    let source = with_long_first_chain("code-sharing", 6);
    assert_eq!(unit_of(&source, &[]).parameters["R"], 6);
    let after = unit_of(&optimize(&source, &[]), &[]).parameters;
    assert_eq!([after["M"], after["R"], after["R1"], after["R2"]], [23, 5, 3, 2]);
}

#[test]
fn a_split_that_adds_a_stall_needs_allow_stalls() {
    let source = with_long_first_chain("modified-chains", 4);
    let figures = |source: &str| ["G", "R"].map(|name| unit_of(source, &[]).parameters[name]);
    assert_eq!(figures(&source), [7, 6]);
    assert_eq!(figures(&optimize(&source, &[])), [7, 6]);
    assert_eq!(figures(&optimize(&source, &["--allow-stalls"])), [8, 5]);
}

#[test]
fn the_other_choice_at_a_merge_narrows_the_address() {
    let source = "structure code-sharing\nmicroops y\nconditions x
a1: y\na2: y\na3: y\nm1: y\nm2: y\n_: if x then b1 else a1\nb1: y -> m1\n";
    assert_eq!(unit_of(source, &[]).chain_list(), "a1 a2 a3 m1 m2 | b1");
    let after = unit_of(&optimize(source, &[]), &[]);
    assert_eq!((after.chain_list().as_str(), after.parameters["R"]), ("a1 a2 a3 | b1 m1 m2", 3));
}

#[test]
fn stalls_are_refused_where_they_would_change_behaviour() {
    let plain = undeclared(&example("modified_chains"));
    let (model, source) = (Model::read(&plain), plain.clone() + "y4 affects x1\n");
    let stalling =
        |source: &str| assert_follows(&model, &optimize(source, &["--allow-stalls"]), &[]);
    assert!(stalling(&plain).contains("b3"));
    assert!(!stalling(&source).contains("b3"));

    let run = gsac(&["optimize", "-", "--allow-stalls", "--effort", "0"], &source);
    assert!(run.stderr.contains("`b3`") && run.stderr.contains("stale-condition"), "{run:?}");
    let run = gsac(&["optimize", "-", "--allow-stalls", "--structure", "modified-chains"], &source);
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
    assert!(run.stderr.contains("stale-condition"), "{run:?}");
}

#[test]
fn a_stall_that_the_behaviour_relies_on_stays() {
    let source = example("modified_chains") + "y4 affects x1\n";
    let result = optimize(&source, &["--structure", "auto"]);
    assert!(pal_terms(&result) < pal_terms(&source));
    assert!(assert_follows(&Model::read(&example("modified_chains")), &result, &[]).contains("b3"));
}

#[test]
fn rings_and_graphs_with_nothing_to_choose_are_handled() {
    for body in
        ["a: y -> end", "a: y -> a", "a: y\nb: y\nc: y -> a", "a: y -> end\nb: y\nc: y\nd: y -> b"]
    {
        let source = format!("algorithm tiny\nmicroops y\n{body}\n");
        for structure in STRUCTURES {
            let result = optimize(&source, &["--allow-stalls", "--structure", structure]);
            assert_eq!(unit_of(&result, &[]).structure, structure);
            assert_follows(&Model::read(&source), &result, &[]);
        }
    }
}

#[test]
fn a_fresh_search_adds_no_stall() {
    let graph = "algorithm hot\nmicroops y1..y4\nconditions x\na: y1\nt: if x then rare else hot\n\
                 hot: y3 -> tail\nrare: y2\ntail: y4 -> t\n";
    let source = format!(
        "structure modified-chains\n{graph}chain fast @01 = hot, tail\nchain slow @10 = rare\n"
    );
    for seed in ["0", "1", "2"] {
        let result = optimize(&source, &["--fresh", "--seed", seed]);
        assert!(!assert_follows(&Model::read(graph), &result, &[]).contains("hot"), "{result}");
    }
}

#[test]
fn loops_calls_and_conditional_outputs_run_as_before() {
    let mut recorded = 0;
    for seed in 0..18 {
        let program = Program::new(seed);
        let structure = ["auto", "code-sharing", "code-transformer"][seed as usize / 6];
        let result = optimize(&program.source, &["--structure", structure]);
        recorded += usize::from(result.contains(" to "));
        let run = |source: &str, options: &[&str]| {
            gsac(&[&["sim", "-", "--cycles", "60", "--format", "csv"], options].concat(), source)
                .ok()
        };
        let chosen = result.lines().find_map(|line| line.strip_prefix("structure "));
        let chosen = chosen.map_or("auto", |rest| rest.split(' ').next().unwrap());
        let ports = |trace: String| {
            let header: Vec<&str> = trace.lines().next().unwrap().split(',').collect();
            let columns = ["p", "q", "kept", "late"]
                .map(|name| header.iter().position(|it| *it == name).unwrap());
            let row = |line: &str| columns.map(|at| line.split(',').nth(at).unwrap().to_owned());
            trace.lines().map(row).collect::<Vec<_>>()
        };
        assert_eq!(
            ports(run(&result, &["--structure", chosen])),
            ports(run(&program.source, &[])),
            "{result}"
        );
    }
    assert!(recorded >= 3, "{recorded}");
}

#[test]
fn no_assertion_becomes_false() {
    // `b3` ends a chain and raises `y4`, so a stall after it is a cycle with no microoperation.
    let plain = undeclared(&example("modified_chains"));
    let model = Model::read(&plain);
    let source = format!("{plain}assert y4 then y1 | y2 | y3 | y4 | y5 | y6 for 1\n");
    gsac(&["check", "-"], &source).ok();
    assert!(!assert_follows(&model, &optimize(&plain, &["--allow-stalls"]), &[]).is_empty());
    let result = optimize(&source, &["--allow-stalls"]);
    gsac(&["check", "-"], &result).ok();
    assert!(pal_terms(&result) < pal_terms(&source), "{result}");
    let run = gsac(&["optimize", "-", "--allow-stalls", "--structure", "modified-chains"], &source);
    assert!(run.code == Some(1) && run.stderr.contains("assertion-failed"), "{run:?}");
}
