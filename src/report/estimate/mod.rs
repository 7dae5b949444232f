//! Estimates of the probabilistic model as a table, CSV or a plot.

mod plot;

pub use plot::{MOST_CURVES, plot};

use super::document::{Heading, Report, ReportTable};
use crate::synth::{Estimate, Profile};

const COLUMNS: [&str; 15] =
    ["K", "p1", "k1", "N", "R", "R1", "R3", "L", "I", "H", "H0", "S1", "S2", "f", "gain"];

/// `estimates` is not empty.
pub fn table(estimates: &[Estimate]) -> String {
    let mut table = ReportTable::new(COLUMNS.map(Heading::number));
    for estimate in estimates {
        let [cells @ .., gain] = cells(estimate, 1, 4);
        table.push(cells.into_iter().chain([gain + " %"]));
    }
    let mut report = Report::new("Estimated matrix area");
    report.table(table);
    if estimates.len() > 1 {
        let mean = estimates.iter().map(Estimate::gain).sum::<f64>() / estimates.len() as f64;
        report.paragraph(&format!("Mean gain: {mean:.1} %."));
    }
    report.paragraph(
        "S1 is the area of code-sharing, with H rows, and S2 that of modified-chains, with H0.",
    );
    report.paragraph("f = S2 / S1, and the gain is 1 - f.");
    report.text()
}

/// Every cell is a number, so nothing needs quotes.
pub fn csv(estimates: &[Estimate]) -> String {
    let rows = estimates.iter().map(|estimate| cells(estimate, 4, 6).join(","));
    [COLUMNS.join(",")].into_iter().chain(rows).map(|row| row + "\n").collect()
}

fn cells(estimate: &Estimate, places: usize, places_of_f: usize) -> [String; COLUMNS.len()] {
    let Estimate { profile, r, r1, r3, l, i, h, h0, code_sharing, modified_chains } = *estimate;
    let [k, p1, k1, n] = inputs(profile).map(|value| value.to_string());
    let [r, r1, r3] = [r, r1, r3].map(|width| width.to_string());
    let figures = [l, i, h, h0, code_sharing, modified_chains, estimate.gain()];
    let [l, i, h, h0, s1, s2, gain] = figures.map(|value| format!("{value:.places$}"));
    let f = format!("{:.places_of_f$}", estimate.ratio());
    [k, p1, k1, n, r, r1, r3, l, i, h, h0, s1, s2, f, gain]
}

/// In the order of the first columns.
fn inputs(profile: Profile) -> [f64; 4] {
    [profile.vertices, profile.operator_share, profile.chains_per_operator, profile.microops]
}
