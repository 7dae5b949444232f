/** The files around a source. */
import * as vscode from "vscode";

export async function exists(file: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(file).then(
    () => true,
    () => false,
  );
}

export function stimulusBeside(source: vscode.Uri): vscode.Uri {
  return source.with({ path: source.path.replace(/(\.[^./]*)?$/, ".csv") });
}
