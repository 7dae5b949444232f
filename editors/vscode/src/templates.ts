/** "New GSA File": a file that begins with one of the templates. */
import * as vscode from "vscode";
import { exists } from "./files";
import templates from "../snippets.json";

/** The explorer's menu passes a folder. With no folder open, the file is not yet saved. */
export async function newFile(clicked: unknown): Promise<void> {
  const items = Object.entries(templates).map(([label, template]) => ({ label, ...template }));
  const template = await vscode.window.showQuickPick(items, { title: "New GSA File" });
  if (!template) {
    return;
  }
  const folder =
    clicked instanceof vscode.Uri ? clicked : vscode.workspace.workspaceFolders?.[0]?.uri;
  const document = await (folder
    ? createIn(folder)
    : vscode.workspace.openTextDocument({ language: "gsa" }));
  if (document) {
    const editor = await vscode.window.showTextDocument(document, { preview: false });
    await editor.insertSnippet(new vscode.SnippetString(template.body.join("\n")));
    if (folder) {
      await document.save();
    }
  }
}

async function createIn(folder: vscode.Uri): Promise<vscode.TextDocument | undefined> {
  const fileOf = (name: string): vscode.Uri =>
    vscode.Uri.joinPath(folder, name.trim().replace(/(\.gsa)?$/, ".gsa"));
  const stem = "controller";
  const name = await vscode.window.showInputBox({
    title: "Name of the new file",
    value: `${stem}.gsa`,
    valueSelection: [0, stem.length],
    validateInput: async (name) =>
      (await exists(fileOf(name))) ? "There is already a file with this name." : undefined,
  });
  if (!name?.trim()) {
    return undefined;
  }
  // Unlike writing, this fails if the file has appeared meanwhile.
  const edit = new vscode.WorkspaceEdit();
  edit.createFile(fileOf(name));
  if (!(await vscode.workspace.applyEdit(edit))) {
    throw new Error(`${name} could not be created.`);
  }
  return vscode.workspace.openTextDocument(fileOf(name));
}
