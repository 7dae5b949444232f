/** The commands that work on one GSA document. */
import * as vscode from "vscode";
import { ExecuteCommandRequest, type LanguageClient } from "vscode-languageclient/node";
import { showOutput } from "./outputs";
import * as protocol from "./protocol";

/** `choice` comes from a key binding's `args` and answers the question that the command would ask. */
export type DocumentCommand = (
  client: LanguageClient,
  uri: string,
  choice?: string,
) => Promise<void>;

export const emit: DocumentCommand = async (client, uri, choice) => {
  const kind = choice ?? (await pickKind(client, ({ binary }) => !binary));
  if (kind !== undefined) {
    const output = await client.sendRequest(protocol.emit, { textDocument: { uri }, kind });
    await showOutput(vscode.Uri.parse(uri), kind, output);
  }
};

export const showReport: DocumentCommand = (client, uri) => execute(client, "report", uri);

export const emitToFile: DocumentCommand = async (client, uri, choice) => {
  const kind = choice ?? (await pickKind(client, () => true));
  if (kind !== undefined) {
    await execute(client, "emit", uri, kind);
  }
};

export const optimize: DocumentCommand = (client, uri, target) =>
  target === undefined
    ? execute(client, "choose", uri, "refactor.rewrite.optimize")
    : execute(client, "optimize", uri, target);

export const switchStructure: DocumentCommand = (client, uri) =>
  execute(client, "choose", uri, "refactor.rewrite.structure");

export const emitForDevice: DocumentCommand = (client, uri) =>
  execute(client, "choose", uri, "source.emit.target");

export const test: DocumentCommand = (client, uri) => execute(client, "test", uri);

async function execute(client: LanguageClient, name: string, ...values: string[]): Promise<void> {
  const command = `gsac.server.${name}`;
  await client.sendRequest(ExecuteCommandRequest.type, { command, arguments: values });
}

async function pickKind(
  client: LanguageClient,
  offered: (kind: protocol.OutputKind) => boolean,
): Promise<string | undefined> {
  const kinds = (await client.sendRequest(protocol.outputKinds)).filter(offered);
  const items = kinds.map(({ name, description }) => ({ label: name, description }));
  return (await vscode.window.showQuickPick(items, { title: "Emit", matchOnDescription: true }))
    ?.label;
}
