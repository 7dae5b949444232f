//! Brings `chain` and `class` lines up to date after an edit of the graph, changing the least.

mod chains;
mod classes;
mod codes;
mod listed;

use self::chains::ChainRepair;
use super::declarations::{self, has_stretch, recode, rewrite};
use super::editor::Editor;
use super::record::{without_blank_end, without_faulty_lines};
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::logic::bits_for;
use crate::lower::{ChainMention, Declaration, Declarations};
use crate::synth::{Choice, Partition};
use crate::text::Name;

/// The errors that an edit of the graph can cause in these lines.
const OUTDATED: [Code; 5] = [
    Code::BrokenChain,
    Code::ChainOverlap,
    Code::NotPseudoequivalent,
    Code::CodeClash,
    Code::UndefinedName,
];

pub struct Repair {
    pub fix: Fix,
    places: Vec<(Span, String)>,
    guesses: bool,
}

/// The errors of a source with their fixes. One edit may outdate several lines, and is one error.
pub fn errors(analysis: &Analysis, choice: Choice) -> Vec<Diagnostic> {
    let Analysis { declarations, partition, .. } = analysis;
    let mut errors = analysis.errors.clone();
    let Some(Repair { fix, places, guesses }) = repair(analysis, choice) else {
        for error in errors.iter_mut().filter(|error| error.code == Code::CodeClash) {
            codes::offer_fixes(error, &declarations.chains, partition.chain_width);
            codes::offer_fixes(error, &declarations.classes, partition.class_width);
        }
        return errors;
    };
    if guesses {
        errors[0].fixes.push(fix);
        return errors;
    }
    let others = errors.split_off(1);
    let mut error = errors.remove(0);
    error.fixes.clear();
    // The name is gone, so a name that resembles it was not meant.
    if error.code == Code::UndefinedName {
        error.related.clear();
        (error.label, error.help) = (Some("not in the graph any more".into()), None);
    }
    for (span, message) in
        places.into_iter().chain(others.into_iter().map(|it| (it.span, it.message)))
    {
        if error.related.len() < Diagnostic::MOST_RELATED
            && error.related.iter().all(|it| it.span != span)
        {
            error = error.related(span, message);
        }
    }
    let how = if fix.safe { "`gsac check --fix`" } else { "the quick fix" };
    let by_hand = error.help.take().map_or(String::new(), |help| help + "; or ");
    vec![error.help(format!("{by_hand}let {how} bring the lines up to date")).fix(fix)]
}

/// `None` unless these lines are all that is wrong.
pub fn repair(analysis: &Analysis, choice: Choice) -> Option<Repair> {
    let Declarations { chains, classes, .. } = &analysis.declarations;
    let is_outdated = analysis.errors.iter().all(|error| OUTDATED.contains(&error.code))
        && codes::are_consistent(chains)
        && codes::are_consistent(classes);
    if !is_outdated || without_faulty_lines(analysis).is_none() {
        return None;
    }

    let editor = Editor::new(analysis, choice);
    let lines = listed::members(&editor)?;
    let mut repair = ChainRepair::new(&editor, &lines)?;
    let codes = repair.chain_codes()?;
    for class in classes {
        repair.extend_to_common_successor(class)?;
    }
    let chain_width = codes::declared_width(chains).unwrap_or(0);
    if chain_width > 0 && !editor.has_stalls() {
        repair.make_room(&partition(&repair, &[]), chain_width);
    }
    let members = repair.class_members(&partition(&repair, &[]));
    let repaired = partition(&repair, &members);

    let mut edits = chain_edits(&repair, &codes, chain_width.max(bits_for(repaired.chains.len())));
    let class_width =
        codes::declared_width(classes).unwrap_or(0).max(bits_for(repaired.classes.len()));
    edits.extend(class_edits(analysis, &members, class_width));
    let safe = !(repair.guesses || repair.reshapes && editor.has_stalls());
    let edits = Some(without_blank_end(&analysis.text, edits)).filter(|edits| !edits.is_empty())?;
    let fix = Fix { safe, ..Fix::suggested("Bring the chains and classes up to date", edits) };
    Some(Repair { fix, places: repair.places, guesses: repair.guesses })
}

/// What the mended chains and these classes give, codes aside.
fn partition(repair: &ChainRepair, members: &[Vec<Name>]) -> Partition {
    let old = &repair.editor.analysis.declarations;
    let chains = old.chains.iter().zip(&repair.chains).filter(|(_, vertices)| !vertices.is_empty());
    let chains = chains.map(|(old, vertices)| {
        Declaration::unwritten(old.name.clone(), None, vertices.iter().copied())
    });
    let classes = old.classes.iter().zip(members).filter(|(_, members)| !members.is_empty());
    let classes = classes.map(|(old, members)| {
        let members = members.iter().cloned().map(ChainMention::Computed);
        Declaration::unwritten(old.name.clone(), None, members)
    });
    let new =
        Declarations { structure: None, chains: chains.collect(), classes: classes.collect() };
    Partition::as_declared(repair.graph, &new).0
}

fn chain_edits(repair: &ChainRepair, codes: &[Option<u64>], width: u32) -> Vec<Edit> {
    let analysis = repair.editor.analysis;
    let mut edits = Vec::new();
    for ((old, vertices), code) in
        analysis.declarations.chains.iter().zip(&repair.chains).zip(codes)
    {
        let code = code.map(|code| (code, width));
        if vertices.is_empty() {
            edits.extend(rewrite(analysis, old.span, None));
        } else if old.members.iter().map(|(vertex, _)| vertex).eq(vertices) {
            edits.extend(recode(old, code));
        } else {
            let as_stretch = has_stretch(analysis, old.span);
            let line = declarations::chain(repair.graph, &old.name, code, vertices, as_stretch);
            edits.extend(rewrite(analysis, old.span, Some(line)));
        }
    }
    edits
}

fn class_edits(analysis: &Analysis, members: &[Vec<Name>], width: u32) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (old, members) in analysis.declarations.classes.iter().zip(members) {
        let code = old.code.map(|code| (code.value, width));
        if members.is_empty() {
            edits.extend(rewrite(analysis, old.span, None));
        } else if members.len() == old.members.len() {
            edits.extend(recode(old, code));
        } else {
            let line = declarations::class(&old.name, code, members.iter().map(Name::as_str));
            edits.extend(rewrite(analysis, old.span, Some(line)));
        }
    }
    edits
}
