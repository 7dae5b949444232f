/** Hovers, completion and formatting. gsac decides what they hold; this only shows it. */
import {
  autocompletion,
  snippetCompletion,
  type CompletionResult,
  type Completion as Option,
} from "@codemirror/autocomplete";
import type { Extension, Text } from "@codemirror/state";
import { type EditorView, hoverTooltip } from "@codemirror/view";
import { withText } from "../../vscode/webview/dom";
import type { Gsac } from "./gsac";
import { withCode } from "./page";
import type { Completion, Hover, Source } from "./protocol";

export type SourceOf = (text: Text) => Source;

export function hovers(gsac: Gsac, sourceOf: SourceOf): Extension {
  return hoverTooltip(async ({ state }, offset) => {
    const hover = await gsac.ask(sourceOf(state.doc), "hover", { offset }).catch(() => null);
    return hover && { pos: hover.range.from, end: hover.range.to, create: () => tooltip(hover) };
  });
}

function tooltip({ title, docs, facts, rows }: Hover): { dom: HTMLElement } {
  const dom = Object.assign(document.createElement("div"), { className: "hover" });
  dom.append(withCode("p", title));
  if (docs !== null) {
    dom.append(withText("p", docs));
  }
  dom.append(...facts.map(([label, value]) => withCode("p", `${label}: ${value}`)));
  if (rows.length > 0) {
    dom.append(withText("pre", rows.join("\n")));
  }
  return { dom };
}

export function completions(gsac: Gsac, sourceOf: SourceOf): Extension {
  return autocompletion({
    icons: false,
    override: [
      async ({ state, pos: offset, explicit }): Promise<CompletionResult | null> => {
        const found = await gsac.ask(sourceOf(state.doc), "complete", { offset }).catch(() => null);
        if (found === null || (found.range.from === offset && !explicit)) {
          return null;
        }
        // Else Enter after a whole word would take a completion instead of ending the line.
        const typed = state.sliceDoc(found.range.from, offset);
        if (!explicit && found.items.some(({ label }) => label === typed)) {
          return null;
        }
        return { ...found.range, options: found.items.map(option), filter: false };
      },
    ],
  });
}

function option({ label, detail, docs, snippet }: Completion): Option {
  const plain = { label, detail: detail ?? undefined, info: docs ?? undefined };
  if (snippet === null) {
    return plain;
  }
  // CodeMirror wants braces around every tab stop, and has no choices: it gets the first.
  const braced = snippet.replaceAll(/\$(\d+)/g, "${$1}");
  return snippetCompletion(braced.replaceAll(/\$\{(\d+)\|([^,|]*)[^}]*\}/g, "${$1:$2}"), plain);
}

export async function format(editor: EditorView, gsac: Gsac, sourceOf: SourceOf): Promise<void> {
  const { doc } = editor.state;
  const changes = await gsac.ask(sourceOf(doc), "format", {});
  if (editor.state.doc === doc) {
    editor.dispatch({ changes });
  }
}
