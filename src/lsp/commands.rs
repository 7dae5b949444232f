//! The commands that the server runs itself, so that they work in an editor with no plugin.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::command_names::*;
use super::custom::{explanation_of, kind_named, output};
use super::delivery::{OutputFile, Viewer, save_and_show, show_text};
use super::document::Document;
use super::server::Server;
use super::tasks::{detached, on_worker, request_failed};
use super::{actions, optimize, targets};
use crate::ide::failure::FailingRun;
use crate::optimize::{Device, OptimizeSettings};

pub async fn execute(server: &Server, params: ExecuteCommandParams) -> Result<Value> {
    let (name, mut arguments) = (params.command.as_str(), params.arguments);
    let token = params.work_done_progress_params.work_done_token;
    match name {
        EMIT => {
            arguments.resize(arguments.len().max(3), Value::Null);
            let (uri, kind, options): (Url, String, Value) =
                parse(arguments, "a URI, an output kind and, optionally, a target")?;
            if options.is_null() {
                return emit(server, &uri, &kind, true).await;
            }
            targets::emit(server, &uri, kind_named(&kind)?, &options, token).await
        }
        REPORT => {
            let (uri,): (Url,) = parse(arguments, "a URI")?;
            let kind = if server.capabilities().renders_html { "html" } else { "report" };
            emit(server, &uri, kind, false).await
        }
        OPTIMIZE => {
            arguments.resize(arguments.len().max(4), Value::Null);
            let (uri, target, effort, options): (Url, String, Option<u64>, Value) =
                parse(arguments, "a URI, a target and, optionally, a number of steps and options")?;
            let device = Device::ALL.into_iter().find(|device| device.name() == target);
            let unknown = format!("There is no target `{target}`; the targets are cpld and fpga.");
            let target = device.ok_or_else(|| Error::invalid_params(unknown))?;
            let (fresh, allow_stalls) = (options["fresh"] == true, options["allowStalls"] == true);
            let settings =
                OptimizeSettings { target, effort, fresh, allow_stalls, ..Default::default() };
            optimize::run(server, server.document(&uri)?, settings, token).await
        }
        APPLY => {
            let (edit,) = parse(arguments, "an edit")?;
            apply(server, edit).await
        }
        CHOOSE => {
            let (uri, kind) = parse(arguments, "a URI and a kind of code action")?;
            choose(server, &uri, kind).await
        }
        TEST => {
            arguments.resize(arguments.len().max(2), Value::Null);
            let (uri, is_on): (Url, Option<bool>) =
                parse(arguments, "a URI and, optionally, false")?;
            test(server, uri, is_on.unwrap_or(true)).await
        }
        FAILURE => {
            let (uri, line, form): (Url, u64, String) =
                parse(arguments, "a URI, a line, and \"csv\" or \"svg\"")?;
            failure(server, &uri, line, form == "svg").await
        }
        EXPLAIN => {
            let (code,): (String,) = parse(arguments, "a diagnostic's code")?;
            let text = explanation_of(&code)?;
            Ok(json!({ "uri": show_text(server, code, ".md", text).await? }))
        }
        _ => Err(Error::invalid_params(format!("There is no command `{name}`."))),
    }
}

/// Switches on or off the run of the stimulus file after every change.
async fn test(server: &Server, uri: Url, is_on: bool) -> Result<Value> {
    let document = server.document(&uri)?;
    if is_on && document.stimulus().is_none() {
        let stem = document.stem();
        return Err(request_failed(format!("There is no {stem}.csv beside this source.")));
    }
    document.set_tested(is_on);
    server.recheck();
    server.refresh_hints_and_lenses();
    if !is_on {
        return Ok(Value::Null);
    }
    let stimulus_run = on_worker(move || {
        document.stimulus_run().ok_or_else(|| request_failed(document.why_not_built()))
    })
    .await?;
    server.inform(format!("{}.", stimulus_run.summary())).await;
    Ok(json!({ "passed": stimulus_run.test_run.has_passed, "summary": stimulus_run.summary() }))
}

async fn apply(server: &Server, edit: WorkspaceEdit) -> Result<Value> {
    let client = server.client.clone();
    detached(async move { Ok(json!(client.apply_edit(edit).await?)) }).await
}

/// Asks which action of a kind is meant, and carries it out.
async fn choose(server: &Server, uri: &Url, kind: CodeActionKind) -> Result<Value> {
    let document = server.document(uri)?;
    let asked = document.clone();
    let (question, choices) = on_worker(move || {
        let unknown = || Error::invalid_params(format!("`{}` has no menu.", kind.as_str()));
        match actions::menu(&asked, &kind).ok_or_else(unknown)? {
            (_, none) if none.is_empty() => Err(request_failed(asked.why_not_built())),
            menu => Ok(menu),
        }
    })
    .await?;
    let item =
        |it: &CodeAction| MessageActionItem { title: it.title.clone(), properties: [].into() };
    let (client, items) = (server.client.clone(), Some(choices.iter().map(item).collect()));
    let answer =
        async move { client.show_message_request(MessageType::INFO, question, items).await };
    let picked = detached(answer).await?.map(|item| item.title);
    let Some(choice) = choices.into_iter().find(|it| Some(&it.title) == picked.as_ref()) else {
        return Ok(Value::Null);
    };
    match choice {
        CodeAction { command: Some(Command { command, arguments, .. }), .. } => {
            let arguments = arguments.unwrap_or_default();
            let params = ExecuteCommandParams { command, arguments, ..Default::default() };
            Box::pin(execute(server, params)).await
        }
        _ if document.is_superseded() => {
            Err(request_failed("The text changed meanwhile. Choose again."))
        }
        CodeAction { edit, .. } => apply(server, edit.unwrap_or_default()).await,
    }
}

fn parse<T: DeserializeOwned>(arguments: Vec<Value>, expected: &str) -> Result<T> {
    serde_json::from_value(arguments.into())
        .map_err(|_| Error::invalid_params(format!("This command takes {expected}.")))
}

async fn emit(server: &Server, uri: &Url, kind: &str, is_beside_source: bool) -> Result<Value> {
    let kind = kind_named(kind)?;
    let viewer = match kind.name {
        _ if kind.is_binary => Viewer::None,
        "html" => Viewer::Browser,
        _ => Viewer::Editor,
    };
    let file = OutputFile { ending: kind.extensions[0], is_beside_source, viewer };
    save_and_show(server, uri, file, move |document| output(document, kind)).await
}

async fn failure(server: &Server, uri: &Url, line: u64, is_drawn: bool) -> Result<Value> {
    let render = move |document: &Document| {
        let source = document.source();
        let run = FailingRun::in_line(&source.analysis, source.decide(&|| false), line)?;
        Ok::<_, String>((
            run.is_cover(),
            if is_drawn { run.timing_diagram()? } else { run.stimulus()? },
        ))
    };
    let (is_cover, text) =
        server.answer(uri.clone(), move |it| render(it).map_err(request_failed)).await?;
    let ending = match (is_cover, is_drawn) {
        (true, true) => "_cover.svg",
        (true, false) => "_cover.csv",
        (false, true) => "_failure.svg",
        (false, false) => "_failure.csv",
    };
    let viewer = if is_drawn { Viewer::Browser } else { Viewer::Editor };
    let file = OutputFile { ending, is_beside_source: !is_drawn, viewer };
    save_and_show(server, uri, file, |_| Ok(text.into_bytes())).await
}
