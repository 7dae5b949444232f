import * as vscode from "vscode";
import { panelMarkup } from "./markup";

/** Its policy lets it load nothing but the extension's own files. */
function page(webview: vscode.Webview, root: vscode.Uri, body: string, script: string): string {
  const file = (name: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(root, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${file("media/panel.css")}">
  <title>gsac</title>
</head>
<body>
${body}
  <script src="${file(script)}"></script>
</body>
</html>`;
}

export function diagramPage(webview: vscode.Webview, root: vscode.Uri, svg: string): string {
  return page(webview, root, `<div id="timing" tabindex="0">${svg}</div>`, "dist/diagram.js");
}

/** The panel, still empty. */
export function panelPage(webview: vscode.Webview, root: vscode.Uri): string {
  return page(webview, root, panelMarkup, "dist/panel.js");
}
