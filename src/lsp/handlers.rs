//! Routes each request and notification to the function that handles it.

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::document::Document;
use super::server::Server;
use super::server_capabilities::server_capabilities;
use super::tasks::on_worker;
use super::{
    actions, commands, custom, diagnostics, editing, navigation, presentation, progress, tokens,
};
use crate::diagnostic::Span;

pub fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new)
        .custom_method("gsac/outputKinds", custom::output_kinds)
        .custom_method("gsac/emit", custom::emit)
        .custom_method("gsac/view", custom::view)
        .custom_method("gsac/explain", custom::explain)
        .custom_method("gsac/locate", custom::locate)
        .custom_method("window/workDoneProgress/cancel", progress::cancel)
        .finish()
}

impl Server {
    async fn query_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        job: impl FnOnce(&Document, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.query(place.text_document.uri, move |it| job(it, it.offset(place.position))).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "gsac".into(), version });
        self.apply_initialize_params(params);
        Ok(InitializeResult {
            capabilities: server_capabilities(&self.capabilities()),
            server_info,
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.configure(Value::Null);
        tokio::spawn(self.clone().register_watchers());
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        if let Some(versions) = self.open(params.text_document) {
            tokio::spawn(diagnostics::follow(self.clone(), versions));
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.change(params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(params.text_document.uri).await;
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configure(params.settings);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.recheck();
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change_folders(params.event);
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let (settings, range) = (self.settings(), params.range);
        self.query(params.text_document.uri, move |it| {
            Some(presentation::hints(it, range, &settings))
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        if !self.settings().shows_lens() {
            return Ok(Some(Vec::new()));
        }
        self.query(params.text_document.uri, |it| Some(presentation::lenses(it))).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.query_at(params.text_document_position_params, presentation::hover).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let everything = Span { start: 0, end: u32::MAX };
        self.query(params.text_document.uri, move |it| Some(tokens::tokens(it, everything).into()))
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = params.range;
        self.query(params.text_document.uri, move |it| {
            Some(tokens::tokens(it, it.span(range)).into())
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.query(params.text_document.uri, |it| Some(presentation::folds(it))).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let positions = params.positions;
        self.query(params.text_document.uri, move |it| {
            positions.into_iter().map(|position| navigation::selection(it, position)).collect()
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.query_at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definition = params.context.include_declaration;
        self.query_at(params.text_document_position, move |it, offset| {
            Some(navigation::references(it, offset, with_definition))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.query_at(params.text_document_position_params, navigation::highlights).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.query(params.text_document.uri, |it| Some(navigation::outline(it))).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let server = self.clone();
        on_worker(move || Ok(Some(navigation::search(&server, &params.query)))).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.query_at(params.text_document_position_params, navigation::vertex).await
    }

    async fn incoming_calls(
        &self,
        CallHierarchyIncomingCallsParams { item, .. }: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.query(item.uri, move |it| Some(navigation::predecessors(it, &item.name))).await
    }

    async fn outgoing_calls(
        &self,
        CallHierarchyOutgoingCallsParams { item, .. }: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.query(item.uri, move |it| Some(navigation::successors(it, &item.name))).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.query_at(params.text_document_position, editing::completions).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.query_at(params.text_document_position_params, editing::signature_help).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.query_at(params, editing::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let server = self.clone();
        self.answer(text_document.uri, move |it| {
            editing::rename(&server, it, position, &params.new_name).map(Some)
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.query(params.text_document.uri, editing::formatting).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        self.query(text_document.uri, move |it| Some(actions::code_actions(it, range, &context)))
            .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(self, params).await.map(Some)
    }
}
