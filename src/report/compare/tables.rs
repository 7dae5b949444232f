//! The comparison of structures as tables.

use super::{BASELINES, Comparison, Figures, MEASURES, TargetFit};
use crate::diagnostic::{Code, Diagnostic};
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::NOTHING;

impl Comparison {
    pub fn text(&self) -> String {
        let mut report = Report::new(&format!("Structures for {}", self.algorithm));
        self.add_sizes(&mut report);
        self.add_savings(&mut report);
        self.add_fits(&mut report);
        self.add_targets(&mut report);
        report.text()
    }

    pub fn add_sizes(&self, report: &mut Report) {
        let titles =
            ["R", "Reads", "H", "Terms", "Macrocells", "Levels", "Memory", "Area", "Stalls"];
        report.table(self.table(&titles, |figures| {
            let Figures { parameters, feedback_bits, terms, macrocells, levels, .. } = *figures;
            let widths = [parameters.r, feedback_bits].map(u64::from);
            let logic = [parameters.h, terms, macrocells, levels.into()];
            let rest = [figures.memory_bits, figures.area, figures.extra_cycles as u64];
            widths.iter().chain(&logic).chain(&rest).map(u64::to_string).collect()
        }));
        for entry in &self.entries {
            if let Err(reason) = &entry.figures {
                let (name, message) = (entry.structure.name(), &reason.message);
                report.paragraph(&format!("{name} is {}: {message}.", verdict(reason)));
            }
        }
        report.paragraph(&format!(
            "R is the address width, and Reads the feedback bits that the logic reads. Terms, \
             macrocells and levels are those of the minimised addressing logic in a PAL with {} \
             terms a cell. Memory is in bits, and Stalls counts the chains that an extra cycle \
             follows.",
            self.terms_per_cell
        ));
        if let Some(auto) = self.auto {
            let name = auto.name();
            report.paragraph(&format!("auto takes {name}: the least area with no extra cycle."));
        }
    }

    pub fn add_savings(&self, report: &mut Report) {
        for baseline in BASELINES {
            report.heading(&format!("Saving against {}", baseline.name()));
            report.table(self.table(&MEASURES.map(|measure| measure.title), |figures| {
                let savings =
                    MEASURES.iter().map(|measure| self.saving(figures, baseline, measure));
                let shown = |saving: f64| format!("{} %", saving.round() as i64);
                savings.map(|saving| saving.map_or(NOTHING.into(), shown)).collect()
            }));
        }
    }

    fn add_fits(&self, report: &mut Report) {
        let figures = self.entries.iter().flat_map(|entry| &entry.figures);
        let Some(first) = figures.flat_map(|found| &found.fit).next() else { return };
        report.heading("The whole unit under Yosys");
        let mut titles = vec!["iCE40 LUTs", "Flip-flops", "Block RAMs"];
        if first.coolrunner2.is_some() {
            titles.extend(["CoolRunner-II macrocells", "Terms"]);
        }
        report.table(self.table(&titles, |figures| {
            let counts = figures.fit.iter().flat_map(|fit| {
                let (fpga, cpld) = (&fit.ice40, fit.coolrunner2.iter());
                let cpld = cpld.flat_map(|cpld| [cpld.macrocells, cpld.product_terms]);
                [fpga.luts, fpga.flip_flops, fpga.block_rams].into_iter().chain(cpld)
            });
            counts.map(|count| count.to_string()).collect()
        }));
        if first.coolrunner2.is_none() {
            report.paragraph("This Yosys has no synth_coolrunner2, so CoolRunner-II is left out.");
        }
    }

    fn add_targets(&self, report: &mut Report) {
        let numbers = ["LUTs", "Flip-flops", "Block RAMs"].map(Heading::number);
        let columns = [Heading::code("Target")].into_iter().chain(numbers);
        let mut table = ReportTable::new(columns.chain([Heading::words("Build")]));
        for TargetFit { target, build, cells } in &self.targets {
            let counts = [cells.luts, cells.flip_flops, cells.block_rams].map(|it| it.to_string());
            table.push([target.to_string()].into_iter().chain(counts).chain([build.clone()]));
        }
        report.section("With --target, under Yosys", "", table);
    }

    fn table(&self, titles: &[&str], cells: impl Fn(&Figures) -> Vec<String>) -> ReportTable {
        let numbers = titles.iter().copied().map(Heading::number);
        let mut table = ReportTable::new([Heading::code("Structure")].into_iter().chain(numbers));
        for entry in &self.entries {
            let cells =
                entry.figures.as_ref().map_or_else(|reason| vec![verdict(reason).into()], &cells);
            table.push([entry.structure.name().into()].into_iter().chain(cells));
        }
        table
    }
}

pub(super) fn verdict(reason: &Diagnostic) -> &'static str {
    if reason.code == Code::LimitExceeded { "too large" } else { "unsuitable" }
}
