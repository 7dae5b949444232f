//! The capabilities that client and server exchange at `initialize`.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::positions::PositionEncoding;
use super::{actions, command_names, tokens};

/// The optional parts of the protocol that the client supports.
#[derive(Debug, Default)]
pub struct Capabilities {
    pub encoding: PositionEncoding,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub markdown_hover: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    /// The symbol kinds beyond the first eighteen.
    pub newer_symbol_kinds: bool,
    pub prepare_rename: bool,
    pub action_literals: bool,
    pub versioned_edits: bool,
    pub apply_edit: bool,
    pub configuration: bool,
    pub register_configuration: bool,
    pub watch_files: bool,
    pub refresh_hints: bool,
    pub refresh_lenses: bool,
    pub show_document: bool,
    pub progress: bool,
    /// It supports `window/showMessageRequest`, which the menus of code actions need.
    pub can_ask: bool,
    /// Its plugin has the command `gsac.debug`, which starts a debugger.
    pub debugs: bool,
    /// It renders HTML itself, so that a report is best shown as that.
    pub renders_html: bool,
    pub most_folds: Option<usize>,
}

impl Capabilities {
    pub fn of(client: &Value) -> Self {
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| !matches!(at(path), Value::Null | Value::Bool(false));
        let list = |path: &str| at(path).as_array().map_or(&[][..], Vec::as_slice);
        let mut encodings = list("/general/positionEncodings").iter().filter_map(Value::as_str);
        let mut formats = list("/textDocument/hover/contentFormat").iter();
        Self {
            encoding: encodings.find_map(PositionEncoding::named).unwrap_or_default(),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            markdown_hover: formats.find(|&it| it == "markdown" || it == "plaintext")
                == Some(&"markdown".into()),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            newer_symbol_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet"),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            apply_edit: has("/workspace/applyEdit"),
            configuration: has("/workspace/configuration"),
            register_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watch_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refresh_hints: has("/workspace/inlayHint/refreshSupport"),
            refresh_lenses: has("/workspace/codeLens/refreshSupport"),
            show_document: has("/window/showDocument/support"),
            progress: has("/window/workDoneProgress"),
            can_ask: has("/window/showMessage"),
            debugs: has("/experimental/gsac/debug"),
            renders_html: has("/experimental/gsac/html"),
            most_folds: at("/textDocument/foldingRange/rangeLimit").as_u64().map(|n| n as usize),
        }
    }
}

pub fn server_capabilities(client: &Capabilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let rename = match client.prepare_rename {
        true => OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        }),
        false => OneOf::Left(true),
    };
    let actions =
        CodeActionOptions { code_action_kinds: Some(actions::KINDS.into()), ..Default::default() };
    let actions = if client.action_literals { actions.into() } else { true.into() };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(client.encoding.name().into()),
        text_document_sync: Some(sync.into()),
        semantic_tokens_provider: Some(tokens.into()),
        rename_provider: Some(rename),
        code_action_provider: Some(actions),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(["!", "("].map(String::from).into()),
            ..Default::default()
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: command_names::ALL.map(String::from).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        hover_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        call_hierarchy_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}
