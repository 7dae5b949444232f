/** Small things that all parts of the page need. */
import { byId, withText } from "../../vscode/webview/dom";
import { Cancelled } from "./gsac";

export function selectById(id: string): HTMLSelectElement {
  return byId(id) as HTMLSelectElement;
}

export function say(sentence: string): void {
  byId("status").textContent = sentence;
  byId("link").hidden = true;
}

/** Lets `work` run, and tells the user if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Cancelled)) {
      say(error instanceof Error ? error.message : String(error));
    }
  });
}

/** A sentence of gsac's, in which code stands between backticks. */
export function withCode(tag: string, sentence: string): HTMLElement {
  const element = document.createElement(tag);
  for (const [index, part] of sentence.split("`").entries()) {
    element.append(index % 2 === 1 ? withText("code", part) : part);
  }
  return element;
}

export function download(name: string, content: string | number[]): void {
  const bytes = typeof content === "string" ? content : new Uint8Array(content);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
