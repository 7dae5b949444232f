//! Every structure, run from its JSON alone, against the independent interpreter.

use fastrand::Rng;

use crate::support::model::{Model, Outcome, bit_names};
use crate::support::tables::{Cell, Tables, matches, synth};
use crate::support::{STRUCTURES, example};

/// The cell after `cell`, as the documented hardware finds it; `None` if no row holds.
fn next<'a>(unit: &'a Tables, cell: &Cell, true_literals: &[String]) -> Option<&'a Cell> {
    let (chain_code, component) = cell.address.split_at(match unit.structure.as_str() {
        "moore" | "counter" => 0,
        _ => unit.parameters["R1"],
    });
    if cell.y0 {
        let count = u64::from_str_radix(component, 2).unwrap() + 1;
        return Some(
            unit.cell(&format!("{chain_code}{count:0width$b}", width = component.len())).unwrap(),
        );
    }
    let feedback = match unit.structure.as_str() {
        "moore" | "counter" => &cell.address,
        "modified-chains" => cell.class_code.as_ref().unwrap(),
        "code-transformer" => unit
            .chains
            .iter()
            .find(|chain| chain.code == chain_code)
            .unwrap()
            .class_code
            .as_ref()
            .unwrap(),
        _ => chain_code,
    };
    let mut rows = (unit.transitions.iter()).filter(|row| {
        matches(&row.code, feedback) && row.when.iter().all(|l| true_literals.contains(l))
    });
    let row = rows.next()?;
    assert!(rows.all(|other| other.address == row.address && other.when == row.when));
    unit.cell(&row.address)
}

fn assert_follows(model: &Model, source: &str, unit: &Tables) {
    let context = format!("{}\n{source}", unit.structure);
    let (microops, conditions) = (bit_names(&model.microops), bit_names(&model.conditions));
    assert_eq!(unit.parameters["M"], model.states().len(), "{context}");
    assert_eq!(unit.parameters["H"], unit.transitions.len(), "{context}");
    assert!(unit.memory.iter().all(|cell| cell.address.len() == unit.parameters["R"]), "{context}");
    assert!(unit.memory.is_sorted_by(|a, b| a.address < b.address), "{context}");
    assert!(!unit.cell_of(&model.name_of(model.first_state())).address.contains('1'), "{context}");
    for input in model.inputs() {
        let literal = |(name, &value): (&String, &bool)| {
            if value { name.clone() } else { format!("!{name}") }
        };
        let true_literals: Vec<String> = conditions.iter().zip(&input).map(literal).collect();
        for state in model.states() {
            let cell = unit.cell_of(&model.name_of(state));
            let raised =
                microops.iter().zip(model.outputs(state)).filter(|bit| bit.1).map(|bit| bit.0);
            assert!(raised.eq(&cell.microops), "{cell:?} in {context}");
            let expected = match model.step(state, &input) {
                Outcome::Stop => {
                    assert!(cell.ye && !cell.y0, "{cell:?} in {context}");
                    continue;
                }
                Outcome::Never => None,
                Outcome::Next(state) => Some(model.name_of(state)),
            };
            assert!(!cell.ye, "{cell:?} in {context}");
            let mut reached = next(unit, cell, &true_literals);
            if let Some(added) = reached.filter(|cell| cell.vertex.is_none()) {
                assert!(
                    STRUCTURES[5..].contains(&unit.structure.as_str()) && added.microops.is_empty()
                );
                reached = next(unit, added, &true_literals);
            }
            let reached = reached.map(|cell| cell.vertex.clone().unwrap());
            assert_eq!(reached, expected, "{cell:?} on {true_literals:?} in {context}");
        }
    }
}

fn assert_all_follow(model: &Model, source: &str) -> [Tables; 7] {
    let units = STRUCTURES.map(|structure| synth(source, structure));
    units.iter().for_each(|unit| assert_follows(model, source, unit));
    units
}

#[test]
fn the_examples_behave_as_their_graphs() {
    for source in ["counters", "modified_chains"].map(example) {
        assert_all_follow(&Model::read(&source), &source);
    }
}

#[test]
fn random_graphs_behave_as_their_graphs() {
    let mut shapes =
        [("one vertex", 0), ("one chain", 0), ("no conditions", 0), ("R3 > N", 0), ("a stall", 0)];
    for seed in 0..120 {
        let model = Model::random(seed);
        let units = assert_all_follow(&model, &model.source());
        let is = |name: &str| units[0].parameters[name];
        let has_class_vertex = units[5].memory.len() > is("M");
        let found = [
            is("M") == 1,
            is("G") == 1 && is("M") > 1,
            is("L") == 0,
            is("R3") > is("N"),
            has_class_vertex,
        ];
        shapes.iter_mut().zip(found).for_each(|(shape, found)| shape.1 += usize::from(found));
    }
    assert!(shapes.iter().all(|shape| shape.1 >= 5), "{shapes:?}");
}

/// Splits some chains, and fixes some of their codes at random and wider than needed.
fn random_declarations(plain: &Tables, rng: &mut Rng) -> Vec<(String, Vec<String>)> {
    let mut chains: Vec<Vec<String>> = Vec::new();
    for chain in &plain.chains {
        chains.extend(chain.vertices.chunk_by(|_, _| rng.u8(..5) > 0).map(<[String]>::to_vec));
    }
    let width = chains.len().next_power_of_two().ilog2().max(1) as usize + rng.usize(..2);
    let mut codes: Vec<usize> = (0..1 << width).collect();
    rng.shuffle(&mut codes[1..]);
    let coded_share = rng.u8(..=4);
    let code = |code: usize, rng: &mut Rng| {
        if rng.u8(..4) < coded_share { format!("{code:0width$b}") } else { String::new() }
    };
    chains.into_iter().zip(codes).map(|(chain, number)| (code(number, rng), chain)).collect()
}

#[test]
fn declared_chains_and_codes_are_kept() {
    for seed in 200..280 {
        let model = Model::random(seed);
        let mut source = model.source();
        let declared = random_declarations(&synth(&source, "counter"), &mut Rng::with_seed(seed));
        for (number, (code, vertices)) in declared.iter().enumerate() {
            let at = if code.is_empty() { "" } else { "@" };
            source += &format!("chain k{number} {at}{code} = {}\n", vertices.join(", "));
        }
        for unit in assert_all_follow(&model, &source) {
            for (number, (code, vertices)) in declared.iter().enumerate() {
                let chain =
                    unit.chains.iter().find(|chain| chain.name == format!("k{number}")).unwrap();
                assert!(chain.vertices == *vertices && chain.code.ends_with(code), "{source}");
            }
        }
    }
}

#[test]
fn auto_takes_the_least_area_with_no_extra_cycle() {
    for seed in 300..340 {
        let source = Model::random(seed).source();
        let areas = STRUCTURES[..5].iter().map(|structure| {
            let unit = synth(&source, structure);
            let [l, n, h, r, r1, r3] =
                ["L", "N", "H", "R", "R1", "R3"].map(|name| unit.parameters[name]);
            let mapped = unit.chains.iter().filter(|chain| chain.class.is_some()).count();
            let (feedback, transformer) = match *structure {
                "moore" | "counter" => (r, 0),
                "code-transformer" => (r3, mapped * (2 * r1 + r3)),
                _ => (r1, 0),
            };
            let area = 2 * (l + feedback) * h + h * r + ((2 * r + n + 2) << r) + transformer;
            assert_eq!(unit.area, area, "{structure}\n{source}");
            (area, *structure)
        });
        let least = areas.min_by_key(|&(area, _)| area).unwrap().1;
        assert_eq!(synth(&source, "auto"), synth(&source, least), "{source}");
    }
}
