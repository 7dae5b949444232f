//! A unit put together from its memory and its equations, without its transition table.

use std::collections::{HashMap, HashSet};

use crate::support::gsac;
use crate::support::model::{Model, Outcome, bit_names};
use crate::support::tables::{Cell, Tables};

/// Each function's name, and its products as lists of literals.
#[derive(Debug, PartialEq)]
pub struct Equations(pub Vec<(String, Vec<Vec<String>>)>);

pub type Values = HashMap<String, bool>;

#[track_caller]
pub fn emit(source: &str, kind: &str, options: &[&str]) -> String {
    gsac(&[&["synth", "-", "--emit", kind], options].concat(), source).ok()
}

pub fn unit_of(source: &str, options: &[&str]) -> Tables {
    serde_json::from_str(&emit(source, "json", options)).unwrap()
}

/// The terms of all equations, a code transformer's included.
pub fn pal_terms(source: &str) -> usize {
    Equations::read(&emit(source, "equations", &[])).0.iter().map(|(_, sum)| sum.len()).sum()
}

/// Gives `letter`1, `letter`2, … the digits of a code.
pub fn set_code(values: &mut Values, letter: &str, code: &str) {
    values.extend((1..).zip(code.chars()).map(|(n, digit)| (format!("{letter}{n}"), digit == '1')));
}

impl Equations {
    pub fn read(text: &str) -> Self {
        let text = text.replace("\n ", " ");
        let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
        let product = |text: &str| {
            text.split('&').map(str::trim).filter(|&l| l != "1").map(String::from).collect()
        };
        let equation = |line: &str| {
            let (name, sum) = line.split_once(" = ").unwrap();
            (name.into(), sum.split('|').filter(|&sum| sum != "0").map(product).collect())
        };
        Self(lines.map(equation).collect())
    }

    pub fn read_pla(text: &str) -> Self {
        let field = |keyword: &str| -> Vec<&str> {
            let line = text.lines().find_map(|line| line.strip_prefix(keyword));
            line.unwrap_or_default().split_whitespace().collect()
        };
        let (inputs, outputs) = (field(".ilb "), field(".ob "));
        let lines = text.lines().filter(|line| !line.starts_with(['.', '#']));
        let rows: Vec<(&str, &str)> = lines.map(|line| line.split_once(' ').unwrap()).collect();
        for (keyword, count) in [(".i ", inputs.len()), (".o ", outputs.len()), (".p ", rows.len())]
        {
            assert_eq!(field(keyword), [count.to_string()], "{text}");
        }
        let product = |plane: &str| -> Vec<String> {
            assert_eq!(plane.len(), inputs.len());
            let asked = plane.chars().zip(&inputs).filter(|&(digit, _)| digit != '-');
            asked
                .map(|(digit, name)| format!("{}{name}", if digit == '0' { "!" } else { "" }))
                .collect()
        };
        let sum = |(column, name): (usize, &&str)| {
            let feeding = rows.iter().filter(|(_, plane)| plane.as_bytes()[column] == b'1');
            (name.to_string(), feeding.map(|(plane, _)| product(plane)).collect())
        };
        Self(outputs.iter().enumerate().map(sum).collect())
    }

    /// Works the equations out in order, and returns the digits of D1, D2, ….
    pub fn next_address(&self, mut values: Values) -> String {
        let mut address = String::new();
        for (name, sum) in &self.0 {
            let holds = |l: &String| values[l.trim_start_matches('!')] != l.starts_with('!');
            let value = sum.iter().any(|product| product.iter().all(holds));
            values.insert(name.clone(), value);
            address.extend(name.starts_with('D').then_some(if value { '1' } else { '0' }));
        }
        address
    }
}

fn next<'a>(unit: &'a Tables, logic: &Equations, cell: &Cell, conditions: &Values) -> &'a Cell {
    let address = if cell.y0 {
        let count = u64::from_str_radix(&cell.address, 2).unwrap() + 1;
        format!("{count:0width$b}", width = cell.address.len())
    } else {
        let mut values = conditions.clone();
        set_code(&mut values, "T", &cell.address);
        set_code(&mut values, "tau", &cell.address);
        set_code(&mut values, "z", cell.class_code.as_deref().unwrap_or_default());
        logic.next_address(values)
    };
    unit.cell(&address).unwrap_or_else(|| panic!("{cell:?} leads to the unused cell {address}"))
}

/// Checks every state on every input, and returns the vertices that a stall follows.
pub fn assert_follows(model: &Model, source: &str, options: &[&str]) -> HashSet<String> {
    let (unit, logic) =
        (unit_of(source, options), Equations::read(&emit(source, "equations", options)));
    let mut stalling = HashSet::new();
    for input in model.inputs() {
        let conditions: Values =
            bit_names(&model.conditions).into_iter().zip(input.clone()).collect();
        for state in model.states() {
            let Outcome::Next(expected) = model.step(state, &input) else { continue };
            let mut reached = next(&unit, &logic, unit.cell_of(&model.name_of(state)), &conditions);
            if reached.vertex.is_none() {
                stalling.insert(model.name_of(state));
                reached = next(&unit, &logic, reached, &conditions);
            }
            let context = || format!("{options:?}: {state:?} on {input:?} in\n{source}");
            assert_eq!(reached.vertex, Some(model.name_of(expected)), "{}", context());
        }
    }
    stalling
}
