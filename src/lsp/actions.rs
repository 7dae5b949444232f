//! Chooses the code actions for a request, and converts them to the form that the client takes.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::command_names::{self, DEBUG, FAILURE};
use super::document::Document;
use super::findings;
use crate::diagnostic::{Diagnostic, Span};
use crate::ide::actions::{self, Assist, Effect, FailureAction};
use crate::ide::reformat;

const FIX: CodeActionKind = CodeActionKind::QUICKFIX;
const REWRITE: CodeActionKind = CodeActionKind::REFACTOR_REWRITE;
const STRUCTURE: CodeActionKind = CodeActionKind::new("refactor.rewrite.structure");
const DECLARE: CodeActionKind = CodeActionKind::new("refactor.rewrite.declare");
const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.gsac");
const OPTIMIZE: CodeActionKind = CodeActionKind::new("refactor.rewrite.optimize");
const EMIT: CodeActionKind = CodeActionKind::new("source.emit");
const BUILD: CodeActionKind = CodeActionKind::new("source.emit.target");

pub const KINDS: [CodeActionKind; 8] =
    [FIX, FIX_ALL, REWRITE, DECLARE, OPTIMIZE, STRUCTURE, EMIT, BUILD];

/// These kinds have so many actions that the list shows one entry, which opens a menu of them.
const MENUS: [(CodeActionKind, &str); 4] = [
    (OPTIMIZE, "Optimize"),
    (STRUCTURE, "Switch structure"),
    (EMIT, "Emit"),
    (BUILD, "Emit for a device"),
];
/// These outputs are listed directly as well as in their menu.
const USUAL_OUTPUTS: [&str; 2] = ["verilog", "report"];

pub fn code_actions(
    document: &Document,
    range: Range,
    context: &CodeActionContext,
) -> CodeActionResponse {
    let (selection, only) = (document.span(range), context.only.as_deref());
    // An editor asks by itself whenever the cursor moves. Actions on the whole file are costly, and
    // would show the light bulb on every line, so they wait until the user asks.
    let is_explicit =
        context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) || only.is_some();
    let is_about_unit = is_explicit || actions::is_in_heading(document.source(), selection.start);
    let is_wanted = |kind: &CodeActionKind| {
        let is_relevant = match kind {
            _ if [FIX, REWRITE].contains(kind) => true,
            _ if [FIX_ALL, EMIT, BUILD].contains(kind) => is_explicit,
            _ => is_about_unit,
        };
        is_relevant && only.is_none_or(|only| only.iter().any(|wanted| includes(wanted, kind)))
    };
    // A client that asks for the kind of a menu wants its actions themselves.
    let names_a_menu = only.into_iter().flatten().any(|it| menu_title(it).is_some());
    let uses_menus = document.capabilities.can_ask && !names_a_menu;
    let is_usual_output = |it: &Assist<'_>| matches!(it.effect, Effect::Emit(kind) if USUAL_OUTPUTS.contains(&kind.name));
    let findings = document.shown_findings();
    let mut offered = Vec::new();
    for kind in KINDS.into_iter().filter(is_wanted) {
        let mut found = actions_of(&kind, document, &findings, selection);
        if kind == FIX && is_explicit {
            found.extend(actions::explanations(&findings, selection));
        }
        let menu = menu_title(&kind).filter(|_| uses_menus && found.len() > 1);
        if menu.is_some() {
            found.retain(is_usual_output);
        }
        offered.extend(found.into_iter().map(|action| convert(document, kind.clone(), action)));
        if let Some(title) = menu {
            offered.push(menu_entry(document, kind, title));
        }
    }
    offered.into_iter().filter_map(|action| for_client(document, action)).collect()
}

/// The question of the menu of this kind, and its choices.
pub fn menu(document: &Document, kind: &CodeActionKind) -> Option<(&'static str, Vec<CodeAction>)> {
    let title = menu_title(kind)?;
    let found = actions_of(kind, document, &[], Span::default()).into_iter();
    Some((title, found.map(|action| convert(document, kind.clone(), action)).collect()))
}

fn menu_title(kind: &CodeActionKind) -> Option<&'static str> {
    MENUS.into_iter().find_map(|(known, title)| (known == *kind).then_some(title))
}

fn menu_entry(document: &Document, kind: CodeActionKind, title: &str) -> CodeAction {
    let (title, arguments) = (format!("{title}…"), vec![json!(document.uri), json!(kind)]);
    let command = Command::new(title.clone(), command_names::CHOOSE.into(), Some(arguments));
    CodeAction { title, kind: Some(kind), command: Some(command), ..Default::default() }
}

fn actions_of<'a>(
    kind: &CodeActionKind,
    document: &Document,
    findings: &'a [Diagnostic],
    selection: Span,
) -> Vec<Assist<'a>> {
    let source = document.source();
    match kind {
        _ if *kind == FIX => {
            let mut found = actions::fixes(source, findings, selection);
            found.extend(actions::failures(source, selection));
            found.retain(|it| {
                document.capabilities.debugs
                    || !matches!(it.effect, Effect::Failure { action: FailureAction::Debug, .. })
            });
            found
        }
        _ if *kind == REWRITE => actions::rewrites(source, selection.start),
        _ if *kind == STRUCTURE => actions::structures(source),
        _ if *kind == DECLARE => {
            Vec::from_iter(actions::declarations(source, document.cannot_save_greek()))
        }
        _ if *kind == OPTIMIZE => actions::searches(source),
        _ if *kind == BUILD => actions::builds(source),
        _ if *kind == EMIT => actions::outputs(source),
        _ => {
            let edits = reformat::fix_all(source, findings, &document.config().levels);
            let title = "Apply all safe fixes".into();
            Vec::from_iter(edits.map(|edits| Assist { title, effect: Effect::Rewrite(edits) }))
        }
    }
}

/// Kinds are hierarchical: `source` includes `source.emit`, and the empty kind includes all.
fn includes(general: &CodeActionKind, special: &CodeActionKind) -> bool {
    let rest = special.as_str().strip_prefix(general.as_str());
    general.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn convert(document: &Document, kind: CodeActionKind, action: Assist<'_>) -> CodeAction {
    let mut converted = CodeAction { title: action.title, kind: Some(kind), ..Default::default() };
    let (uri, title) = (&document.uri, converted.title.clone());
    let command = |name: &str, arguments: &[Value]| {
        Some(Command::new(title, name.into(), Some(arguments.into())))
    };
    match action.effect {
        Effect::Fix { finding, edits, is_best } => {
            converted.diagnostics = Some(vec![findings::convert(document, finding)]);
            converted.is_preferred = Some(is_best);
            converted.edit = Some(document.workspace_edit(&edits));
        }
        Effect::Rewrite(edits) => converted.edit = Some(document.workspace_edit(&edits)),
        Effect::Optimize { device, fresh, allow_stalls } => {
            let mut arguments = vec![json!(uri), json!(device.name())];
            if fresh || allow_stalls {
                let options = json!({ "fresh": fresh, "allowStalls": allow_stalls });
                arguments.extend([Value::Null, options]);
            }
            converted.command = command(command_names::OPTIMIZE, &arguments);
        }
        Effect::Emit(kind) => {
            converted.command = command(command_names::EMIT, &[json!(uri), json!(kind.name)]);
        }
        Effect::Build { kind, target, block_ram } => {
            let options = json!({ "target": target.name(), "blockRam": block_ram });
            converted.command =
                command(command_names::EMIT, &[json!(uri), json!(kind.name), options]);
        }
        Effect::Failure { offset, action } => {
            let line = document.positions().lines.line(offset) + 1;
            let save = |form: &str| vec![json!(uri), json!(line), json!(form)];
            let launch = json!({ "assertion": line, "stopOnEntry": false });
            converted.command = match action {
                FailureAction::Diagram => command(FAILURE, &save("svg")),
                FailureAction::Stimulus => command(FAILURE, &save("csv")),
                FailureAction::Debug => command(DEBUG, &[json!(uri), launch]),
            };
        }
        Effect::Explain(code) => {
            converted.command = command(command_names::EXPLAIN, &[json!(code.name())]);
        }
    }
    converted
}

/// A client from before LSP 3.8 takes only commands, so an edit travels inside one.
fn for_client(document: &Document, action: CodeAction) -> Option<CodeActionOrCommand> {
    if document.capabilities.action_literals {
        return Some(action.into());
    }
    let apply =
        |edit| Command::new(action.title, command_names::APPLY.into(), Some(vec![json!(edit)]));
    let edit = action.edit.filter(|_| document.capabilities.apply_edit);
    action.command.or(edit.map(apply)).map(Into::into)
}
