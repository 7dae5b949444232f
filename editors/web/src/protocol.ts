/** What the page asks of gsac, and what it answers. src/playground is the other side. */
import type { Run, View } from "../../vscode/src/view";

export interface Source {
  text: string;
  /** The file's name without `.gsa`. */
  stem: string;
  structure: string | null;
}

export interface Range {
  from: number;
  to: number;
}

export interface Change extends Range {
  insert: string;
}

export interface Finding {
  range: Range;
  severity: "error" | "warning" | "info";
  code: string;
  message: string;
  notes: string[];
  fixes: { title: string; changes: Change[] }[];
  /** The line of an assertion that has a run to show. */
  runLine: number | null;
}

export interface Hint {
  offset: number;
  label: string;
}

export interface Colour {
  range: Range;
  tag: string;
}

export interface Hover {
  range: Range;
  title: string;
  docs: string | null;
  facts: [string, string][];
  rows: string[];
}

export interface Completion {
  label: string;
  detail: string | null;
  docs: string | null;
  /** In the syntax of the Language Server Protocol. */
  snippet: string | null;
}

export interface Choices {
  structures: string[];
  targets: { name: string; title: string; kinds: string[] }[];
  kinds: { name: string; title: string; ending: string }[];
}

/** One thing that the user did to a run. */
export type Move =
  | "back"
  | "cycle"
  | "over"
  | "continue"
  | { goto: number }
  | { set: [name: string, value: string] };

/** By its type: what a question holds, and its answer. */
export interface Questions {
  choices: [object, Choices];
  import: [
    { files: { stem: string; extension: string; bytes: number[] }[] },
    { stem: string; text: string; warnings: string[] },
  ];
  check: [object, { findings: Finding[]; colours: Colour[]; hints: Hint[]; needsProofs: boolean }];
  prove: [object, { findings: Finding[]; hints: Hint[] }];
  hover: [{ offset: number }, Hover | null];
  complete: [{ offset: number }, { range: Range; items: Completion[] }];
  format: [object, Change[]];
  locate: [{ offset: number }, Range];
  view: [{ openCalls: string[] }, Omit<View, "version" | "trial">];
  output: [
    { kind: string; target: string | null },
    { content: string | number[]; summary: string | null },
  ];
  run: [
    { assertionLine: number | null; moves: Move[]; wantsStimulus: boolean },
    { run: Run; note: string | null; stimulus: string | null },
  ];
}

export type Reply =
  | { answer: unknown }
  /** After a crash the module's memory cannot be trusted. */
  | { error: string; hasCrashed?: boolean };
