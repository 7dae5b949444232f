//! The JSON of a unit, read as an outside program would read it.

use serde::Deserialize;

use crate::support::gsac;

#[derive(Debug, Deserialize, PartialEq)]
pub struct Tables {
    pub algorithm: String,
    pub structure: String,
    pub parameters: std::collections::BTreeMap<String, usize>,
    pub area: usize,
    pub chains: Vec<Chain>,
    pub classes: Vec<Class>,
    pub memory: Vec<Cell>,
    pub transitions: Vec<Row>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub struct Chain {
    pub name: String,
    pub code: String,
    pub vertices: Vec<String>,
    pub class: Option<String>,
    pub class_code: Option<String>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub struct Class {
    pub name: String,
    pub code: String,
    pub chains: Vec<String>,
    #[serde(default)]
    pub intervals: Vec<String>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub struct Cell {
    pub address: String,
    pub vertex: Option<String>,
    pub microops: Vec<String>,
    pub y0: bool,
    #[serde(rename = "yE")]
    pub ye: bool,
    pub class_code: Option<String>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub struct Row {
    pub from: String,
    pub code: String,
    pub to: String,
    pub address: String,
    pub when: Vec<String>,
}

#[track_caller]
pub fn synth(source: &str, structure: &str) -> Tables {
    let run = gsac(&["synth", "-", "--emit", "json", "--structure", structure], source);
    assert_eq!(run.code, Some(0), "{structure}\n{source}\n{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

pub fn matches(pattern: &str, code: &str) -> bool {
    assert_eq!(pattern.len(), code.len());
    pattern.chars().zip(code.chars()).all(|(wanted, is)| wanted == '*' || wanted == is)
}

impl Tables {
    pub fn cell(&self, address: &str) -> Option<&Cell> {
        self.memory.iter().find(|cell| cell.address == address)
    }

    pub fn cell_of(&self, vertex: &str) -> &Cell {
        self.memory.iter().find(|cell| cell.vertex.as_deref() == Some(vertex)).unwrap()
    }

    /// Each chain's vertices, with `|` between chains.
    pub fn chain_list(&self) -> String {
        self.chains.iter().map(|chain| chain.vertices.join(" ")).collect::<Vec<_>>().join(" | ")
    }

    /// One line for each row, with the excitation functions worked out from its address.
    pub fn row_list(&self) -> Vec<String> {
        let line = |row: &Row| {
            let ones = row.address.chars().zip(1..).filter(|&(bit, _)| bit == '1');
            let functions: String = ones.map(|(_, number)| format!("D{number}")).collect();
            let Row { from, code, to, address, when } = row;
            format!("{from} {code} {to} {address} [{}] {functions}", when.join(" ")).trim().into()
        };
        self.transitions.iter().map(line).collect()
    }
}
