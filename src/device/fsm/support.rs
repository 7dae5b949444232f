//! Support minimisation: few variables on which an incompletely specified function can be made to
//! depend.
//!
//! Each pair of rows with conflicting values must be told apart by some variable that the two test
//! with opposite polarity. Choosing the variables is a hitting-set problem, which is solved
//! greedily.

use std::collections::{BTreeMap, BTreeSet};

use super::bits::Ternary;
use super::state_table::{OutputKind, StateTable, TableRow};
use crate::logic::{Budget, Cube, Exhausted};

/// Few variables, in ascending order, that tell apart every two rows that `conflict`.
pub fn minimal_support(
    rows: &[&TableRow],
    conflict: impl Fn(&TableRow, &TableRow) -> bool,
    budget: &mut Budget,
) -> Result<Vec<u32>, Exhausted> {
    let mut separators = BTreeSet::new();
    for (at, one) in rows.iter().enumerate() {
        budget.spend(at * (1 + one.when.len() / 4))?;
        for other in rows[..at].iter().filter(|other| conflict(one, other)) {
            separators.insert(one.when.keeping(|literal| !other.when.admits(literal)));
        }
    }
    let variables =
        |separator: &Cube| separator.literals().iter().map(|it| it.variable()).collect::<Vec<_>>();
    let mut separators: Vec<Vec<u32>> = separators.iter().map(variables).collect();
    let mut chosen = Vec::new();
    while let Some(narrowest) = separators.iter().min_by_key(|separator| separator.len()) {
        budget.spend(separators.len() * narrowest.len())?;
        let settled = |variable: &u32| {
            separators.iter().filter(|separator| separator.contains(variable)).count()
        };
        let Some(variable) = narrowest.iter().copied().max_by_key(settled) else {
            unreachable!("rows that overlap agree")
        };
        separators.retain(|separator| !separator.contains(&variable));
        chosen.push(variable);
    }
    chosen.sort_unstable();
    Ok(chosen)
}

/// Moves each combinational port into rows of its own, which test only its support. Later stages
/// then wire no other input to it.
pub fn restrict_ports(table: &mut StateTable, budget: &mut Budget) -> Result<(), Exhausted> {
    let width = table.outputs.len();
    let mut ports_by_support: BTreeMap<BTreeSet<u32>, Vec<usize>> = BTreeMap::new();
    for port in (0..width).filter(|&port| table.outputs[port] == OutputKind::Port) {
        let mut support = BTreeSet::new();
        for rows in &table.states {
            budget.spend(1 + rows.len() / 4)?;
            let value = |row: &TableRow| row.outputs.get(port);
            let rows: Vec<&TableRow> = rows.iter().filter(|row| value(row).is_some()).collect();
            if rows.iter().any(|row| value(row) != value(rows[0])) {
                support.extend(minimal_support(&rows, |a, b| value(a) != value(b), budget)?);
            }
        }
        ports_by_support.entry(support).or_default().push(port);
    }
    for rows in &mut table.states {
        let mut moved: BTreeMap<Cube, Ternary> = BTreeMap::new();
        for row in rows.iter_mut() {
            for (support, ports) in &ports_by_support {
                budget.spend(1 + ports.len() / 4)?;
                let when = row.when.keeping(|literal| support.contains(&literal.variable()));
                let values = ports.iter().filter_map(|&port| Some((port, row.outputs.get(port)?)));
                let values = Ternary::of(width, values);
                if when != row.when && !values.is_free() {
                    ports.iter().for_each(|&port| row.outputs.set(port, None));
                    moved.entry(when).or_insert_with(|| Ternary::free(width)).narrow(&values);
                }
            }
        }
        rows.retain(|row| row.next.is_some() || !row.outputs.is_free());
        rows.extend(moved.into_iter().map(|(when, outputs)| TableRow {
            when,
            next: None,
            outputs,
        }));
    }
    Ok(())
}
