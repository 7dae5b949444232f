/** Stands in for the VS Code extension, as the host of the panel that the two share. */
import type { FromPage, PageState, ToPage } from "../../vscode/src/view";

export const state: PageState = {};
let toPanel: ((message: ToPage) => void) | undefined;
let fromPanel: ((message: FromPage) => void) | undefined;

export function remember(change: PageState): void {
  Object.assign(state, change);
}

export function send(message: FromPage): void {
  fromPanel?.(message);
}

export function listen(receive: (message: ToPage) => void): void {
  toPanel = receive;
}

export function tellPanel(message: ToPage): void {
  toPanel?.(message);
}

export function listenToPanel(receive: (message: FromPage) => void): void {
  fromPanel = receive;
}
