/** Shows findings, both under their text and in a list, with a button for each fix. */
import { type Action, type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { byId, withText } from "../../vscode/webview/dom";
import { withCode } from "./page";
import type { Finding, Range } from "./protocol";

export function select(editor: EditorView, { from, to }: Range): void {
  editor.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
  editor.focus();
}

/** `findings` are those of the text as it is now. */
export function showProblems(
  editor: EditorView,
  findings: Finding[],
  showRun: (line: number) => void,
): void {
  const { doc } = editor.state;
  // Offsets mean nothing once the text has changed. New findings are then on their way.
  const unlessChanged = (act: () => void) => (): void => {
    if (editor.state.doc === doc) {
      act();
    }
  };
  const diagnostics: Diagnostic[] = [];
  const items: HTMLElement[] = [];
  for (const finding of findings) {
    const { range, severity, code, message, fixes, runLine } = finding;
    const actions = fixes.map(({ title, changes }) => ({
      name: title,
      apply: unlessChanged(() => {
        editor.dispatch({ changes, scrollIntoView: true });
        editor.focus();
      }),
    })) satisfies Action[];
    if (runLine !== null) {
      actions.push({ name: "Show the run", apply: unlessChanged(() => showRun(runLine)) });
    }
    const renderMessage = (): HTMLElement => explanation(finding);
    diagnostics.push({ ...range, severity, source: code, message, renderMessage, actions });

    const place = Object.assign(withCode("button", ` ${message}`), { className: "place" });
    place.prepend(withText("b", `Line ${doc.lineAt(range.from).number}, ${severity}:`));
    place.onclick = unlessChanged(() => select(editor, range));
    const item = Object.assign(document.createElement("li"), { className: severity });
    item.append(place);
    for (const { name, apply } of actions) {
      item.append(Object.assign(withCode("button", name), { className: "action", onclick: apply }));
    }
    items.push(item);
  }
  editor.dispatch(setDiagnostics(editor.state, diagnostics));
  byId("problems").replaceChildren(...items);
}

function explanation({ message, notes }: Finding): HTMLElement {
  const whole = document.createElement("div");
  for (const part of [message, ...notes]) {
    // Several lines are the table of a run.
    whole.append(part.includes("\n") ? withText("pre", part) : withCode("p", part));
  }
  return whole;
}
