//! The comparison of structures as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{BASELINES, ComparedStructure, Comparison, Figures, MEASURES, TargetFit};
use crate::synth::Structure;

const FORMAT: u32 = 1;

/// By baseline and measure, in per cent.
type Savings = BTreeMap<&'static str, BTreeMap<&'static str, Option<f64>>>;

#[derive(Serialize)]
struct ComparisonJson<'a> {
    format: u32,
    algorithm: &'a str,
    terms_per_cell: usize,
    auto: Option<&'static str>,
    structures: Vec<StructureJson<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    targets: &'a [TargetFit],
}

#[derive(Serialize)]
struct StructureJson<'a> {
    structure: &'static str,
    #[serde(flatten)]
    figures: Option<&'a Figures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    saving: Option<Savings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a String>,
}

impl Comparison {
    pub fn json(&self) -> String {
        let report = ComparisonJson {
            format: FORMAT,
            algorithm: &self.algorithm,
            terms_per_cell: self.terms_per_cell,
            auto: self.auto.map(Structure::name),
            structures: self.entries.iter().map(|entry| self.record(entry)).collect(),
            targets: &self.targets,
        };
        // Only a map with keys other than strings could fail to serialize.
        serde_json::to_string_pretty(&report).unwrap_or_default() + "\n"
    }

    fn record<'a>(&self, entry: &'a ComparedStructure) -> StructureJson<'a> {
        let figures = entry.figures.as_ref().ok();
        let savings = |figures: &Figures| {
            let against = |baseline: Structure| {
                let to_a_tenth = |saving: f64| (saving * 10.0).round() / 10.0;
                let saving = |measure| self.saving(figures, baseline, measure).map(to_a_tenth);
                let by_measure = MEASURES.iter().map(|measure| (measure.key, saving(measure)));
                (baseline.name(), by_measure.collect())
            };
            BASELINES.map(against).into()
        };
        StructureJson {
            structure: entry.structure.name(),
            figures,
            saving: figures.map(savings),
            error: entry.figures.as_ref().err().map(|reason| &reason.message),
        }
    }
}
