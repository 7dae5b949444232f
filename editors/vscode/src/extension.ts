import * as vscode from "vscode";
import * as commands from "./commands";
import { Debugger, type Inputs } from "./debugger";
import { registerOutputs } from "./outputs";
import { Panel } from "./panel";
import { messageOf } from "./protocol";
import { Server } from "./server";
import { newFile } from "./templates";
import { explanationAt, explanationScheme, showError, showExplanation } from "./window";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const debugging = new Debugger(context);
  const panel = new Panel(context, server, debugging);
  let lastEdited = vscode.window.activeTextEditor?.document;
  context.subscriptions.push(
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      if (editor?.document.languageId === "gsa") {
        lastEdited = editor.document;
      }
    }),
  );

  function register(name: string, action: (...values: unknown[]) => unknown): void {
    const command = vscode.commands.registerCommand(
      `gsac.${name}`,
      async (...values: unknown[]) => {
        try {
          await action(...values);
        } catch (error) {
          showError(messageOf(error));
        }
      },
    );
    context.subscriptions.push(command);
  }

  /** Menus pass the document that they were opened on; otherwise the focus decides. */
  async function documentFor(argument: unknown): Promise<vscode.TextDocument> {
    const focused = panel.focusedDocument ?? vscode.window.activeTextEditor?.document;
    // While the walkthrough has the focus, no text has.
    const document =
      argument instanceof vscode.Uri
        ? await vscode.workspace.openTextDocument(argument)
        : (focused ?? lastEdited);
    if (document?.languageId !== "gsa") {
      throw new Error("Open a .gsa file first.");
    }
    return document;
  }

  register("newFile", newFile);
  register("restartServer", () => server.restart());
  register("showLog", () => server.log.show());
  register("showFlowChart", async (argument) => panel.show(await documentFor(argument)));
  register("explain", showExplanation);
  register("setCondition", () => debugging.askToSet());
  register("saveRun", () => debugging.save());
  // The server's lenses and actions give the URI as a string.
  register("debug", async (uri, inputs) => {
    const document = await documentFor(typeof uri === "string" ? vscode.Uri.parse(uri) : uri);
    await debugging.start(document, inputs as Inputs | undefined);
  });
  context.subscriptions.push(
    registerOutputs(),
    vscode.workspace.registerTextDocumentContentProvider(explanationScheme, {
      provideTextDocumentContent: async (uri) => explanationAt(uri, await server.client()),
    }),
  );
  for (const [name, command] of Object.entries(commands)) {
    register(name, async (argument) => {
      const document = await documentFor(argument);
      const client = await server.client();
      const uri = client.code2ProtocolConverter.asUri(document.uri);
      await command(client, uri, typeof argument === "string" ? argument : undefined);
    });
  }
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
