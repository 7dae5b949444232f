/** The line to the extension, and what VS Code keeps of the page while it is hidden. */
import type { FromPage, PageState, ToPage } from "../src/view";

const host = acquireVsCodeApi<PageState>();
export const state: PageState = host.getState() ?? {};

export function remember(change: PageState): void {
  host.setState(Object.assign(state, change));
}

export function send(message: FromPage): void {
  host.postMessage(message);
}

export function listen(receive: (message: ToPage) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => receive(data));
}
