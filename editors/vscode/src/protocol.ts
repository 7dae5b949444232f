/** The requests that `gsac lsp` answers beyond the Language Server Protocol. */
import {
  type Range,
  RequestType,
  RequestType0,
  type TextDocumentIdentifier,
} from "vscode-languageclient/node";
import type { View } from "./view";

export interface OutputKind {
  name: string;
  extension: string;
  description: string;
  binary: boolean;
}

interface InDocument {
  textDocument: TextDocumentIdentifier;
}

export const outputKinds = new RequestType0<OutputKind[], void>("gsac/outputKinds");
export const emit = new RequestType<
  InDocument & { kind: string },
  { text: string; extension: string },
  void
>("gsac/emit");
export const view = new RequestType<
  InDocument & { partial: boolean; openCalls: string[] },
  View,
  void
>("gsac/view");
export const locate = new RequestType<InDocument & { offset: number }, Range, void>("gsac/locate");
export const explain = new RequestType<{ code: string }, { markdown: string }, void>(
  "gsac/explain",
);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
