//! Which variables decide among the rows of a state.

use std::collections::{BTreeMap, BTreeSet};

use super::bits::Ternary;
use super::table::{Output, Row, Table};
use crate::logic::{Budget, Cube, Exhausted};

/// Few variables that tell apart every two rows that `clash`, in order.
pub fn deciding(
    rows: &[&Row],
    clash: impl Fn(&Row, &Row) -> bool,
    budget: &mut Budget,
) -> Result<Vec<u32>, Exhausted> {
    let mut gaps = BTreeSet::new();
    for (at, one) in rows.iter().enumerate() {
        budget.spend(at * (1 + one.when.len() / 4))?;
        for other in rows[..at].iter().filter(|other| clash(one, other)) {
            gaps.insert(one.when.keeping(|literal| !other.when.admits(literal)));
        }
    }
    let variables = |gap: &Cube| gap.literals().iter().map(|it| it.variable()).collect::<Vec<_>>();
    let mut gaps: Vec<Vec<u32>> = gaps.iter().map(variables).collect();
    let mut chosen = Vec::new();
    while let Some(narrowest) = gaps.iter().min_by_key(|gap| gap.len()) {
        budget.spend(gaps.len() * narrowest.len())?;
        let settled = |variable: &u32| gaps.iter().filter(|gap| gap.contains(variable)).count();
        let Some(variable) = narrowest.iter().copied().max_by_key(settled) else {
            unreachable!("rows that overlap agree")
        };
        gaps.retain(|gap| !gap.contains(&variable));
        chosen.push(variable);
    }
    chosen.sort_unstable();
    Ok(chosen)
}

/// Gives each port in gates rows that test only the variables that it depends on in some state.
pub fn confine(table: &mut Table, budget: &mut Budget) -> Result<(), Exhausted> {
    let width = table.outputs.len();
    let mut ports_by_support: BTreeMap<BTreeSet<u32>, Vec<usize>> = BTreeMap::new();
    for port in (0..width).filter(|&port| table.outputs[port] == Output::Port) {
        let mut support = BTreeSet::new();
        for rows in &table.states {
            budget.spend(1 + rows.len() / 4)?;
            let value = |row: &Row| row.outputs.get(port);
            let rows: Vec<&Row> = rows.iter().filter(|row| value(row).is_some()).collect();
            if rows.iter().any(|row| value(row) != value(rows[0])) {
                support.extend(deciding(&rows, |a, b| value(a) != value(b), budget)?);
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
        rows.extend(moved.into_iter().map(|(when, outputs)| Row { when, next: None, outputs }));
    }
    Ok(())
}
