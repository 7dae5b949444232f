//! The minimiser against known minima, and against enumeration of all inputs.

use fastrand::Rng;

use super::*;
use crate::logic::Literal;

const AMPLE: usize = 1 << 40;
const GOALS: [Goal; 2] = [Goal::PalTerms, Goal::Products];

/// Lines such as `1-0 01`; the leftmost input is variable 0.
fn terms(lines: &[&str]) -> Vec<Term> {
    let term = |line: &&str| {
        let (inputs, outputs) = line.split_once(' ').unwrap();
        let asked = (0..).zip(inputs.chars()).filter(|&(_, digit)| digit != '-');
        let cube = Cube::new(asked.map(|(variable, digit)| Literal::new(variable, digit == '1')));
        Term { cube: cube.unwrap(), outputs: u64::from_str_radix(outputs, 2).unwrap() }
    };
    lines.iter().map(term).collect()
}

fn truth_table(variables: u32, function: impl Fn(u32) -> u64) -> Vec<Term> {
    let row = |input: u32| Term {
        cube: Cube::new((0..variables).map(|v| Literal::new(v, input >> v & 1 == 1))).unwrap(),
        outputs: function(input),
    };
    (0..1 << variables).map(row).collect()
}

/// Random cubes that overlap only where they agree.
fn random_table(rng: &mut Rng, variables: u32) -> Vec<Term> {
    let mut rows: Vec<Term> = Vec::new();
    for _ in 0..rng.u32(1..120) {
        let literals = (0..variables).filter_map(|variable| {
            let draw = rng.u32(..5);
            (draw < 4).then(|| Literal::new(variable, draw < 2))
        });
        let row = Term { cube: Cube::new(literals).unwrap(), outputs: rng.u64(..8) };
        if rows.iter().all(|old| old.outputs == row.outputs || !old.cube.intersects(&row.cube)) {
            rows.push(row);
        }
    }
    rows
}

fn evaluate(cover: &[Term], input: u32) -> Option<u64> {
    let holding = cover.iter().filter(|term| term.cube.holds(|v| input >> v & 1 == 1));
    holding.map(|term| term.outputs).reduce(|all, outputs| all | outputs)
}

fn agrees_on_every_input(rows: &[Term], cover: &[Term], variables: u32) -> bool {
    (0..1 << variables).all(|input| {
        evaluate(rows, input).is_none_or(|wanted| wanted == evaluate(cover, input).unwrap_or(0))
    })
}

#[test]
fn inputs_outside_every_row_are_dont_cares() {
    let rows = terms(&["000 0", "011 0", "101 1", "110 1"]);
    assert_eq!(minimize(&rows, Goal::PalTerms, AMPLE), terms(&["1-- 1"]));
}

#[test]
fn each_goal_wins_its_own_measure() {
    let rows = terms(&["0 011", "1 101"]);
    assert_eq!(minimize(&rows, Goal::PalTerms, AMPLE), terms(&["- 001", "0 010", "1 100"]));
    assert_eq!(minimize(&rows, Goal::Products, AMPLE), rows);
}

#[test]
fn constant_functions_need_no_literal() {
    for goal in GOALS {
        assert_eq!(minimize(&[], goal, AMPLE), []);
        assert_eq!(minimize(&terms(&["0 0", "1 0"]), goal, AMPLE), []);
        assert_eq!(minimize(&terms(&["01 1"]), goal, AMPLE), terms(&["-- 1"]));
    }
}

#[test]
fn textbook_functions_reach_their_known_minimum() {
    let products = |rows: Vec<Term>| minimize(&rows, Goal::Products, AMPLE).len();
    let parity = truth_table(5, |input| u64::from(input.count_ones() % 2));
    assert_eq!(products(parity), 16);
    let majority = truth_table(7, |input| u64::from(input.count_ones() > 3));
    assert_eq!(products(majority), 35);
    let not_all_equal = truth_table(3, |input| u64::from(input % 7 != 0));
    assert_eq!(products(not_all_equal), 3);
    let count_of_ones = truth_table(5, |input| u64::from(input.count_ones()));
    assert_eq!(products(count_of_ones), 31);
}

#[test]
fn random_tables_keep_their_function_under_any_budget() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..60 {
        let variables = rng.u32(1..9);
        let rows = random_table(&mut rng, variables);
        for goal in GOALS {
            for steps in [0, rng.usize(..3_000), rng.usize(..100_000), AMPLE] {
                let cover = minimize(&rows, goal, steps);
                assert!(agrees_on_every_input(&rows, &cover, variables), "{rows:?}");
                assert!(size(&cover, goal) <= size(&rows, goal));
            }
        }
    }
}

#[test]
fn the_check_agrees_with_enumeration_on_damaged_covers() {
    let mut rng = Rng::with_seed(2);
    let mut verdicts = [0; 2];
    for _ in 0..100 {
        let rows = if rng.bool() {
            random_table(&mut rng, 7)
        } else {
            let modulus = rng.u32(2..8);
            truth_table(7, |input| u64::from(input / 3 % modulus))
        };
        let mut cover = minimize(&rows, Goal::Products, 200_000);
        let victim = rng.usize(..cover.len().max(1));
        match (cover.get_mut(victim), rng.bool()) {
            (Some(term), true) => term.outputs ^= 1 << rng.u32(..3),
            (Some(term), false) => term.cube = term.cube.without(rng.u32(..7)),
            (None, _) => {}
        }
        let expected = agrees_on_every_input(&rows, &cover, 7);
        assert_eq!(verify::agrees(&rows, &cover, &mut Budget::new(AMPLE)), Ok(expected));
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "{verdicts:?}");
}

#[test]
fn a_table_of_several_parts_is_minimised_too() {
    let rows = truth_table(12, |input| u64::from(input >> 10 ^ input & 3));
    assert!(rows.len() > ROWS_AT_ONCE);
    let cover = minimize(&rows, Goal::PalTerms, AMPLE);
    assert!(size(&cover, Goal::PalTerms) <= 8, "{cover:?}");
    for (input, row) in (0..).zip(&rows) {
        assert_eq!(evaluate(&cover, input).unwrap_or(0), row.outputs);
    }
}

#[test]
fn a_priority_list_over_hundreds_of_inputs_loses_its_negations() {
    let row = |first: u32| Term {
        cube: Cube::new((0..=first).map(|v| Literal::new(v * 1000, v == first))).unwrap(),
        outputs: 1,
    };
    let mut rows: Vec<Term> = (0..200).map(row).collect();
    let none = Cube::new((0..200).map(|v| Literal::new(v * 1000, false))).unwrap();
    rows.push(Term { cube: none, outputs: 0 });
    let expected: Vec<Term> = (0..200)
        .map(|v| Term { cube: Cube::of(Literal::new(v * 1000, true)), outputs: 1 })
        .collect();
    assert_eq!(minimize(&rows, Goal::PalTerms, 20_000_000), expected);
}
