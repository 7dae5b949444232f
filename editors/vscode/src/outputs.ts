/** Emitted texts as read-only documents, which never ask to be saved. */
import path from "node:path";
import * as vscode from "vscode";

const scheme = "gsac-output";
const texts = new Map<string, string>();
const changed = new vscode.EventEmitter<vscode.Uri>();

export function registerOutputs(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(scheme, {
    onDidChange: changed.event,
    provideTextDocumentContent: (uri) =>
      texts.get(uri.toString()) ?? "This output is from an earlier window. Emit it again.\n",
  });
}

/** Emitting the same kind of the same source again replaces the text in its editor. */
export async function showOutput(
  source: vscode.Uri,
  kind: string,
  { text, extension }: { text: string; extension: string },
): Promise<void> {
  const { dir, name } = path.posix.parse(source.path);
  const uri = vscode.Uri.from({ scheme, path: `${dir}/${name}.${extension}`, query: kind });
  texts.set(uri.toString(), text);
  changed.fire(uri);
  await vscode.window.showTextDocument(uri, {
    viewColumn: vscode.ViewColumn.Beside,
    preview: false,
  });
}
