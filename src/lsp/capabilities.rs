//! The capabilities that a client announces at `initialize`.

use serde_json::Value;

use super::positions::PositionEncoding;

/// The optional parts of the protocol that the client supports.
#[derive(Debug, Default)]
pub struct Capabilities {
    pub encoding: PositionEncoding,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub markdown_hover: bool,
    pub snippets: bool,
    /// A parameter of a signature may be given by its offsets.
    pub label_offsets: bool,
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
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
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
