/** The side panel: keeps its page in step with the GSA that is being edited. */
import * as vscode from "vscode";
import type { Debugger } from "./debugger";
import { panelPage } from "./page";
import * as protocol from "./protocol";
import type { Server } from "./server";
import { type FromPage, pageCommands, type PageState, type ToPage } from "./view";
import { showError } from "./window";

const viewType = "gsac.flowChart";
const typingPauseMs = 150;
const longestFocusDelayMs = 500;

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private document: vscode.TextDocument | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Counts requests, so that a slow answer cannot replace a newer one. */
  private latest = 0;
  private calls: { uri: string | undefined; open: string[] } | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly debugging: Debugger,
  ) {
    context.subscriptions.push(
      server.onDidStart(() => this.updateSoon()),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor?.document)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.document && contentChanges.length > 0) {
          this.updateSoon();
        }
      }),
      // They change with gsac.toml and with the stimulus file too.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => uri.toString() === this.document?.uri.toString())) {
          this.updateSoon();
        }
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.postCursor(textEditor)),
      debugging.onDidChange(() => this.postRun()),
      debugging.onDidLaunch(async (uri) => this.show(await vscode.workspace.openTextDocument(uri))),
      vscode.window.registerWebviewPanelSerializer(viewType, {
        deserializeWebviewPanel: (panel, state?: PageState) => this.restore(panel, state),
      }),
    );
  }

  /** The document shown, while the panel has the focus. */
  get focusedDocument(): vscode.TextDocument | undefined {
    return this.panel?.active ? this.document : undefined;
  }

  show(document: vscode.TextDocument): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.adopt(
        vscode.window.createWebviewPanel(viewType, "Flow Chart", beside, {
          enableFindWidget: true,
        }),
      );
    }
    this.follow(document);
  }

  private async restore(panel: vscode.WebviewPanel, state?: PageState): Promise<void> {
    if (this.panel || state?.uri === undefined) {
      panel.dispose();
      return;
    }
    try {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(state.uri));
      this.adopt(panel);
      this.follow(document);
    } catch {
      // The file is gone.
      panel.dispose();
    }
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    const root = this.context.extensionUri;
    panel.webview.options = { enableScripts: true, localResourceRoots: [root] };
    panel.webview.html = panelPage(panel.webview, root);
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      this.receive(message).catch((error: unknown) => showError(protocol.messageOf(error)));
    });
    panel.onDidDispose(() => {
      this.panel = this.document = undefined;
    });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "calls":
        this.calls = message;
        return this.update();
      case "goto":
        return this.debugging.goTo(message.cycle);
      case "reveal":
        return this.reveal(message.offset);
      case "set":
        // A value that is refused must not stay in its box.
        return this.debugging.set(message.name, message.value).finally(() => this.postRun());
      case "command": {
        const values = message.name === "debug" ? [this.document?.uri] : [];
        await vscode.commands.executeCommand(pageCommands[message.name], ...values);
      }
    }
  }

  private follow(document: vscode.TextDocument | undefined): void {
    if (this.panel && document?.languageId === "gsa" && document !== this.document) {
      this.document = document;
      this.panel.title = `Flow Chart: ${document.uri.path.replace(/^.*\//, "")}`;
      this.updateSoon();
    }
  }

  private updateSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.update(), typingPauseMs);
  }

  /** A hidden page is unloaded, and asks for an update when it comes back. */
  private async update(): Promise<void> {
    if (this.panel?.visible && this.document) {
      const request = ++this.latest;
      const content = await this.contentFor(this.document);
      if (request === this.latest) {
        this.post(content);
        this.postCursor(vscode.window.activeTextEditor);
        this.postRun();
      }
    }
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private postCursor(editor: vscode.TextEditor | undefined): void {
    if (editor && editor.document === this.document) {
      this.post({ type: "cursor", line: editor.selection.active.line });
    }
  }

  private postRun(): void {
    const { run, note, isOutdated } = this.debugging;
    const isShown = this.document !== undefined && this.debugging.runs(this.document);
    this.post({ type: "run", run: isShown ? run : undefined, note, isOutdated });
  }

  private async contentFor(document: vscode.TextDocument): Promise<ToPage> {
    const uri = document.uri.toString();
    try {
      const client = await this.server.client();
      const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(
        await this.reopened(document),
      );
      const openCalls = this.calls?.uri === uri ? this.calls.open : [];
      const view = await client.sendRequest(protocol.view, {
        textDocument,
        partial: true,
        openCalls,
      });
      return { type: "view", uri, view };
    } catch (error) {
      return { type: "unavailable", uri, notice: protocol.messageOf(error) };
    }
  }

  /** The panel outlives the source's editor, but the server knows only open documents. */
  private async reopened(document: vscode.TextDocument): Promise<vscode.TextDocument> {
    if (!document.isClosed || document.isUntitled) {
      return document;
    }
    return vscode.workspace.openTextDocument(document.uri);
  }

  /**
   * VS Code learns a moment late that a click has put the focus in the panel. If the focus has
   * gone on to the source by then, it makes the panel the active editor all the same.
   */
  private async clickNoticed(): Promise<void> {
    const deadline = Date.now() + longestFocusDelayMs;
    while (this.panel?.active === false && Date.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }

  private async reveal(offset: number): Promise<void> {
    if (!this.document) {
      return;
    }
    const document = await this.reopened(this.document);
    await this.clickNoticed();
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    const editor = await vscode.window.showTextDocument(
      document,
      shown?.viewColumn ?? vscode.ViewColumn.One,
    );
    const client = await this.server.client();
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const range = client.protocol2CodeConverter.asRange(
      await client.sendRequest(protocol.locate, { textDocument, offset }),
    );
    editor.selection = new vscode.Selection(range.start, range.end);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}
