/** How the server's questions, messages, pages and explanations are shown. */
import path from "node:path";
import * as vscode from "vscode";
import {
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  type LanguageClient,
  MessageType,
  type Middleware,
  type ShowDocumentResult,
  ShowMessageNotification,
  ShowMessageRequest,
} from "vscode-languageclient/node";
import { stimulusBeside } from "./files";
import { diagramPage } from "./page";
import { explain } from "./protocol";

export const explanationScheme = "gsac-explain";
/** A notification shows about this much, unless it has a button. */
const longestFoldedMessage = 50;
const pages = new Map<string, vscode.WebviewPanel>();

/** `root` is the extension's folder. */
export const middleware = (root: vscode.Uri, client: () => LanguageClient): Middleware => ({
  // A rename edits the stimulus file too, so the server must see that as the editor has it.
  async provideRenameEdits(
    document,
    position,
    name,
    token,
    next,
  ): Promise<vscode.WorkspaceEdit | null | undefined> {
    const beside = stimulusBeside(document.uri).toString();
    const stimulus = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === beside);
    if (!stimulus) {
      return next(document, position, name, token);
    }
    const converter = client().code2ProtocolConverter;
    await client().sendNotification(
      DidOpenTextDocumentNotification.type,
      converter.asOpenTextDocumentParams(stimulus),
    );
    try {
      return await next(document, position, name, token);
    } finally {
      await client().sendNotification(
        DidCloseTextDocumentNotification.type,
        converter.asCloseTextDocumentParams(stimulus),
      );
    }
  },
  handleDiagnostics(uri, diagnostics, next): void {
    for (const diagnostic of diagnostics) {
      if (typeof diagnostic.code === "string") {
        const query = JSON.stringify([diagnostic.code]);
        const target = vscode.Uri.from({ scheme: "command", path: "gsac.explain", query });
        diagnostic.code = { value: diagnostic.code, target };
      }
    }
    next(uri, diagnostics);
  },
  executeCommand: (command, parameters, next): unknown =>
    command === "gsac.server.explain" ? showExplanation(parameters[0]) : next(command, parameters),
  // The extension sends the settings itself; the client's own copy would race with a restart.
  workspace: { didChangeConfiguration: (): Promise<void> => Promise.resolve() },
  window: {
    async showDocument(parameters, token, next): Promise<ShowDocumentResult> {
      if (!parameters.external) {
        return (await next(parameters, token)) as ShowDocumentResult;
      }
      await showPage(vscode.Uri.parse(parameters.uri), root);
      return { success: true };
    },
  },
});

/** Replaces two of the client's own handlers, which hide long messages and long lists. */
export function takeOverMessages(client: LanguageClient): void {
  client.onRequest(ShowMessageRequest.type, async ({ message, actions = [] }) => {
    const items = actions.map((action) => ({ label: action.title, action }));
    return (await vscode.window.showQuickPick(items, { title: message }))?.action ?? null;
  });
  client.onNotification(ShowMessageNotification.type, ({ type, message }) => {
    const show =
      type === MessageType.Warning
        ? vscode.window.showWarningMessage
        : vscode.window.showInformationMessage;
    void show(message, ...buttonsFor(message));
  });
}

export function showError(message: string): void {
  void vscode.window.showErrorMessage(message, ...buttonsFor(message));
}

function buttonsFor(message: string): string[] {
  return message.length > longestFoldedMessage ? ["Close"] : [];
}

export async function showExplanation(code: unknown): Promise<void> {
  const uri = vscode.Uri.from({ scheme: explanationScheme, path: `/${String(code)}.md` });
  await vscode.commands.executeCommand("markdown.showPreviewToSide", uri);
}

export async function explanationAt(uri: vscode.Uri, client: LanguageClient): Promise<string> {
  return (await client.sendRequest(explain, { code: path.posix.basename(uri.path, ".md") }))
    .markdown;
}

/** Renders a report or a timing diagram that the server has written. No script in it can run. */
async function showPage(file: vscode.Uri, root: vscode.Uri): Promise<void> {
  const content = Buffer.from(await vscode.workspace.fs.readFile(file)).toString();
  const page =
    pages.get(file.path) ??
    vscode.window.createWebviewPanel(
      "gsac.page",
      path.posix.basename(file.path),
      vscode.ViewColumn.Beside,
      { enableFindWidget: true },
    );
  pages.set(file.path, page);
  page.onDidDispose(() => pages.delete(file.path));
  const isDiagram = file.path.endsWith(".svg");
  page.webview.options = { enableScripts: isDiagram, localResourceRoots: [root] };
  page.webview.html = isDiagram ? diagramPage(page.webview, root, content) : content;
  page.reveal();
}
