//! Code actions: repairs, rewrites, and the commands that apply to a whole file.

use std::collections::BTreeSet;

use super::{SourceFile, allow, expand};
use crate::analysis::Analysis;
use crate::device::TargetDevice;
use crate::diagnostic::{Code, Diagnostic, Edit, Span, counted};
use crate::edit::{self, record};
use crate::emit::{KINDS, Kind};
use crate::graph::AssertionKind;
use crate::optimize::Device;
use crate::syntax::tree::StatementKind;
use crate::synth::{Choice, Layout, Structure};

/// A selection of a whole faulty file would otherwise fill the menu.
const MOST_FIXES: usize = 100;

pub struct Assist<'a> {
    pub title: String,
    pub effect: Effect<'a>,
}

pub enum Effect<'a> {
    /// The repair of one finding; `is_best` marks the first of its alternatives.
    Fix {
        finding: &'a Diagnostic,
        edits: Vec<Edit>,
        is_best: bool,
    },
    Rewrite(Vec<Edit>),
    Emit(&'static Kind),
    Build {
        kind: &'static Kind,
        target: TargetDevice,
        block_ram: bool,
    },
    Optimize {
        device: Device,
        fresh: bool,
        allow_stalls: bool,
    },
    Explain(Code),
    /// Acts on the run that breaks the assertion which begins at `offset`.
    Failure {
        offset: u32,
        action: FailureAction,
    },
}

/// What can be done with a failing run.
#[derive(Clone, Copy, PartialEq)]
pub enum FailureAction {
    Debug,
    Diagram,
    Stimulus,
}

/// The repairs of the findings that `selection` meets, then the comments that would allow them.
pub fn fixes<'a>(
    source: &SourceFile,
    findings: &'a [Diagnostic],
    selection: Span,
) -> Vec<Assist<'a>> {
    let met = || findings.iter().filter(|finding| finding.span.meets(selection));
    let repairs = met().flat_map(|finding| {
        finding.fixes.iter().enumerate().map(move |(index, fix)| Assist {
            title: fix.title.clone(),
            effect: Effect::Fix { finding, edits: fix.edits.clone(), is_best: index == 0 },
        })
    });
    let mut actions: Vec<Assist<'_>> = repairs.take(MOST_FIXES).collect();
    let mut comments: Vec<Edit> = Vec::new();
    for finding in met().take(MOST_FIXES) {
        let edit = allow::comment_for(&source.analysis, finding);
        if let Some(edit) = edit.filter(|edit| !comments.contains(edit)) {
            comments.push(edit.clone());
            actions.push(Assist {
                title: format!("Allow `{}` here", finding.code.name()),
                effect: Effect::Fix { finding, edits: vec![edit], is_best: false },
            });
        }
    }
    actions
}

/// The ways to look at the run of a false assertion, or of a `cover`, in `selection`.
pub fn failures(source: &SourceFile, selection: Span) -> Vec<Assist<'static>> {
    let failed = source.decisions().iter().filter(|it| it.verdict.run().is_some());
    let mut assertions = failed.map(|it| &source.analysis.graph.assertions[it.assertion]);
    let Some(assertion) = assertions.find(|it| it.span.meets(selection)) else { return Vec::new() };
    let run =
        if assertion.kind == AssertionKind::Cover { "the covering run" } else { "the failing run" };
    let offset = assertion.span.start;
    let titles = [
        (format!("Show {run} as a timing diagram"), FailureAction::Diagram),
        (format!("Debug {run}"), FailureAction::Debug),
        (format!("Save {run} as a stimulus file"), FailureAction::Stimulus),
    ];
    titles
        .map(|(title, action)| Assist { title, effect: Effect::Failure { offset, action } })
        .into()
}

/// An "Explain" action for each code among the findings in `selection`.
pub fn explanations(findings: &[Diagnostic], selection: Span) -> Vec<Assist<'static>> {
    let met = findings.iter().filter(|finding| finding.span.meets(selection));
    let codes: BTreeSet<Code> = met.map(|finding| finding.code).collect();
    let explain = |code: Code| Assist {
        title: format!("Explain `{}`", code.name()),
        effect: Effect::Explain(code),
    };
    codes.into_iter().map(explain).collect()
}

/// The rewrites of the statement at `offset`.
pub fn rewrites(source: &SourceFile, offset: u32) -> Vec<Assist<'static>> {
    let mut actions = Vec::new();
    if source.has_errors() {
        return actions;
    }
    if let Some(id) = source.vertex_at(offset) {
        let title = format!("Expand `{}` into `if` vertices", source.analysis.graph[id].name);
        actions.extend(expand::expand_branch(source, id).map(|edits| rewrite(title, edits)));
        let split = edit::split_chain(&source.analysis, id);
        actions.extend(split.map(|split| rewrite(split.title, split.edits)));
    }
    actions
}

/// Whether `offset` is in the `algorithm` or `structure` line.
pub fn is_in_heading(source: &SourceFile, offset: u32) -> bool {
    source.statement_at(offset).is_some_and(|statement| {
        matches!(statement.kind, StatementKind::Algorithm(_) | StatementKind::Structure(_))
    })
}

/// A switch to each other structure that can be built, with what it costs.
pub fn structures(source: &SourceFile) -> Vec<Assist<'static>> {
    let Analysis { choice: current, .. } = &source.analysis;
    if source.has_errors() {
        return Vec::new();
    }
    let Ok(synthesizer) = source.analysis.synthesizer() else { return Vec::new() };
    let present = source.unit().map(|unit| unit.layout.area.total());
    let switch = |choice: Choice| {
        let cost = cost(&synthesizer.layout(choice).ok()?, choice, present);
        let title = format!("Switch to {}: {cost}", choice.name());
        Some(rewrite(title, vec![record::structure(&source.analysis, choice)]))
    };
    Choice::all().filter(|choice| choice != current).filter_map(switch).collect()
}

fn cost(layout: &Layout, choice: Choice, present_area: Option<u64>) -> String {
    let area = layout.area.total();
    let mut cost = match choice {
        Choice::Auto => format!("{}, ", layout.structure.name()),
        Choice::Fixed(_) => String::new(),
    };
    let rows = counted(layout.rows as usize, "row");
    cost += &format!("{}-bit address, {rows}, area {area}", layout.address_width);
    if let Some(present) = present_area {
        cost += &format!(" ({:+.0} %)", 100.0 * (area as f64 / present as f64 - 1.0));
    }
    if layout.structure.has_extra_cycle() {
        cost += ", extra cycles";
    }
    cost
}

/// Writes the computed chains, classes and codes into the source, unless they are all there.
/// With `ascii_names` a computed chain is called `a1`, not `α1`.
pub fn declarations(source: &SourceFile, ascii_names: bool) -> Option<Assist<'static>> {
    let Analysis { text, partition, .. } = &source.analysis;
    let unit = source.valid_unit()?;
    let renamed = ascii_names.then(|| partition.with_chain_stem('a'));
    let partition = renamed.as_ref().unwrap_or(partition);
    let all = record::Selection::all(partition);
    let mut edits = record::chains_and_classes(&source.analysis, partition, &unit.layout, &all);
    edits.retain(|edit| edit.span.of(text) != edit.text);
    let title = "Declare the computed chains, classes and codes";
    (!edits.is_empty()).then(|| rewrite(title.into(), edits))
}

/// An "Optimize" action for each kind of device, with each option that would make a difference.
pub fn searches(source: &SourceFile) -> Vec<Assist<'static>> {
    let Analysis { graph, declarations, choice, .. } = &source.analysis;
    let has_records = !(declarations.chains.is_empty() && declarations.classes.is_empty());
    let may_stall = match choice {
        Choice::Auto => Structure::ALL.iter().any(|it| it.has_extra_cycle() && it.suits(graph)),
        Choice::Fixed(structure) => structure.has_extra_cycle(),
    };
    let options = [(false, false), (true, false), (false, true), (true, true)];
    let mut actions = Vec::new();
    for (fresh, allow_stalls) in options {
        if source.has_errors() || (fresh && !has_records) || (allow_stalls && !may_stall) {
            continue;
        }
        let afresh = if fresh { " afresh" } else { "" };
        let stalls = if allow_stalls { ", allowing stalls" } else { "" };
        actions.extend(Device::ALL.map(|device| Assist {
            title: format!("Optimize{afresh} for {}{stalls}", device.name().to_uppercase()),
            effect: Effect::Optimize { device, fresh, allow_stalls },
        }));
    }
    if has_records {
        let title = "Remove the recorded structure, chains and classes";
        actions.push(rewrite(title.into(), record::forget(&source.analysis)));
    }
    actions
}

/// One action for each kind of output.
pub fn outputs(source: &SourceFile) -> Vec<Assist<'static>> {
    let kinds = KINDS.iter().filter(|_| !source.has_errors());
    let emit = |kind: &'static Kind| Assist {
        title: format!("Emit {}", kind.title),
        effect: Effect::Emit(kind),
    };
    kinds.map(emit).collect()
}

/// The smallest circuit for each device. A test bench is the same for all, so it is left out,
/// and so are the images of EEPROMs, which take a file for each lane.
pub fn builds(source: &SourceFile) -> Vec<Assist<'static>> {
    let mut actions = Vec::new();
    for target in TargetDevice::all().filter(|_| !source.has_errors()) {
        let names = Kind::names_for(target).iter().filter(|name| !name.ends_with("-testbench"));
        for kind in names.filter_map(|name| Kind::named(name)).filter(|kind| !kind.is_image()) {
            let title = format!("Emit {} for {}", kind.title, target.title());
            let effect = |block_ram| Effect::Build { kind, target, block_ram };
            actions.push(Assist { title: title.clone(), effect: effect(false) });
            if matches!(target, TargetDevice::Fpga(_)) {
                actions.push(Assist { title: title + ", in block RAM", effect: effect(true) });
            }
        }
    }
    actions
}

fn rewrite(title: String, edits: Vec<Edit>) -> Assist<'static> {
    Assist { title, effect: Effect::Rewrite(edits) }
}
