/** The playground's page: joins the editor, the panel and gsac. */
import "./markup";
import "../../vscode/webview/main";

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import type { FromPage } from "../../vscode/src/view";
import { byId } from "../../vscode/webview/dom";
import { completions, format, hovers } from "./assistance";
import { decorate, decorations } from "./decorations";
import type { Draft } from "./drafts";
import { currentStem, keep, startFiles } from "./files";
import { Gsac } from "./gsac";
import { listenToPanel, state as panel, tellPanel } from "./host";
import { downloadOutput, offer, showOutput } from "./outputs";
import { attempt, selectById } from "./page";
import { select, showProblems } from "./problems";
import type { Source } from "./protocol";
import { RunInPanel } from "./run";

const pauseMs = 120;
const [forTyping, forChart, forProofs] = [new Gsac(), new Gsac(), new Gsac()];
const editor = new EditorView({ parent: byId("editor") });
let pause: number | undefined;
let openedFiles = 0;
let run: RunInPanel | undefined;

function sourceOf(text: Text = editor.state.doc): Source {
  const structure = selectById("structure").value || null;
  return { text: text.toString(), stem: currentStem(), structure };
}

function formatText(): boolean {
  attempt(format(editor, forTyping, sourceOf));
  return true;
}

const extensions = [
  lineNumbers(),
  highlightActiveLine(),
  history(),
  lintGutter(),
  decorations,
  hovers(forTyping, sourceOf),
  completions(forTyping, sourceOf),
  EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
  EditorView.contentAttributes.of({ "aria-label": "Source" }),
  // Tab is left to the browser, so that the keyboard can leave the editor.
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
  keymap.of([{ key: "Shift-Alt-f", run: formatText }]),
  EditorView.updateListener.of(({ state, docChanged, selectionSet }) => {
    if (docChanged) {
      keep(state.doc.toString());
      clearTimeout(pause);
      pause = setTimeout(refresh, pauseMs);
    } else if (selectionSet) {
      markCursor();
    }
  }),
];

function markCursor(): void {
  const { doc, selection } = editor.state;
  tellPanel({ type: "cursor", line: doc.lineAt(selection.main.head).number - 1 });
}

function refresh(): void {
  run?.compareWith(sourceOf());
  attempt(check());
  attempt(showChart());
  attempt(showOutput(sourceOf()));
}

/** The findings that are quick come first, and the verdicts on assertions when they are there. */
async function check(): Promise<void> {
  const [{ doc }, source] = [editor.state, sourceOf()];
  forProofs.cancel();
  const { findings, colours, hints, needsProofs } = await forTyping.ask(source, "check", {});
  if (editor.state.doc !== doc) {
    return;
  }
  decorate(editor, colours, hints);
  showProblems(editor, findings, startRun);
  if (needsProofs) {
    const proofs = await forProofs.ask(source, "prove", {});
    if (editor.state.doc === doc) {
      decorate(editor, colours, [...hints, ...proofs.hints]);
      showProblems(editor, [...findings, ...proofs.findings], startRun);
    }
  }
}

async function showChart(): Promise<void> {
  const uri = String(openedFiles);
  const openCalls = panel.uri === uri ? (panel.openCalls ?? []) : [];
  forChart.cancel();
  const view = await forChart.ask(sourceOf(), "view", { openCalls });
  tellPanel({ type: "view", uri, view: { ...view, version: 0, trial: null } });
  markCursor();
  run?.compareWith(sourceOf());
}

function startRun(assertionLine: number | null): void {
  run = new RunInPanel(sourceOf(), assertionLine);
  attempt(run.move());
}

async function answerPanel(message: FromPage): Promise<void> {
  switch (message.type) {
    case "calls":
      return showChart();
    case "reveal":
      select(editor, await forTyping.ask(sourceOf(), "locate", { offset: message.offset }));
      return;
    case "goto":
      return run?.move({ goto: message.cycle });
    case "set":
      return run?.move({ set: [message.name, message.value] });
    case "command":
      if (message.name === "debug" || message.name === "restart") {
        startRun(null);
        return;
      }
      return message.name === "save" ? run?.save() : run?.move(message.name);
  }
}

function showFile({ text }: Draft): void {
  openedFiles += 1;
  run = undefined;
  RunInPanel.hide();
  editor.setState(EditorState.create({ doc: text, extensions }));
  refresh();
}

listenToPanel((message) => attempt(answerPanel(message)));
byId("format").onclick = formatText;
byId("download").onclick = (): void => attempt(downloadOutput(sourceOf()));
byId("structure").onchange = refresh;
byId("target").onchange = refresh;
for (const tab of document.querySelectorAll("[role=tab]")) {
  tab.addEventListener("click", () => attempt(showOutput(sourceOf())));
}
attempt(forTyping.ask(sourceOf(), "choices", {}).then(offer));
startFiles(showFile);
