/** The menu of files and examples, and the other ways in which a text comes in or goes out. */
import { byId, inputById } from "../../vscode/webview/dom";
import { type Draft, draftOf, lastDraft, remove, store, storedDrafts } from "./drafts";
import { Gsac } from "./gsac";
import { linkTo, mostBytes, readLink } from "./link";
import { attempt, say, selectById } from "./page";

/** By name. The build fills this in. */
declare const EXAMPLES: Record<string, string>;

const firstExample = "uart_tx";
const menu = selectById("files");
const gsac = new Gsac();
let current = lastDraft() ?? exampleDraft(firstExample);
/** The files that the browser would not store. They last as long as the page. */
const unstored = new Set<Draft>();
let show: (draft: Draft) => void;

function exampleDraft(name: string): Draft {
  return draftOf(name, EXAMPLES[name] ?? "");
}

export function currentStem(): string {
  return current.stem;
}

/** Call this at every change. */
export function keep(text: string): void {
  const { key } = current;
  if (store(current, text)) {
    unstored.delete(current);
  } else {
    unstored.add(current);
    say("This browser will not keep your text. Download it before you leave.");
  }
  if (current.key !== key) {
    fillMenu();
  }
}

function open(draft: Draft): void {
  // The editor knows one kind of line end.
  const text = draft.text.replaceAll(/\r\n?/g, "\n");
  current = draft;
  say("");
  keep(text);
  fillMenu();
  show(current);
}

function allDrafts(): Draft[] {
  const kept = storedDrafts().filter(({ key }) => ![...unstored].some((it) => it.key === key));
  return [...unstored, ...kept];
}

function fillMenu(): void {
  const group = (label: string, options: HTMLOptionElement[]): HTMLElement => {
    const element = Object.assign(document.createElement("optgroup"), { label });
    element.append(...options);
    return element;
  };
  // An example that was only looked at is not the user's file. The order stays as files are opened.
  const drafts = allDrafts().filter(({ key, stem, text }) => {
    return key === current.key || EXAMPLES[stem] !== text;
  });
  drafts.sort((one, other) => (one.stem + one.key).localeCompare(other.stem + other.key));
  const title = ({ stem, time }: Draft): string => {
    const isAlone = drafts.filter((other) => other.stem === stem).length === 1;
    return isAlone ? `${stem}.gsa` : `${stem}.gsa, ${new Date(time).toLocaleString()}`;
  };
  const own = drafts.map((draft) => new Option(title(draft), draft.key));
  const examples = Object.keys(EXAMPLES).map((name) => new Option(name, name));
  menu.replaceChildren(group("Your files", own), group("Examples", examples));
  // Arrow keys must be able to walk on through the examples.
  menu.value = EXAMPLES[current.stem] === current.text ? current.stem : current.key;
}

async function openFiles(dropped: File[]): Promise<void> {
  const files = [];
  for (const file of dropped) {
    if (file.size > mostBytes) {
      throw new Error(`${file.name} is too large for the playground; try the gsac command.`);
    }
    const [, stem = file.name, extension = ""] = /^(.+)\.([^.]*)$/.exec(file.name) ?? [];
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    files.push({ stem, extension: extension.toLowerCase(), bytes });
  }
  const nothing = { text: "", stem: "", structure: null };
  const { stem, text, warnings } = await gsac.ask(nothing, "import", { files });
  open(draftOf(stem, text));
  if (warnings.length > 0) {
    say(warnings.join("\n"));
  }
}

async function followLink(): Promise<void> {
  const linked = await readLink(location.hash);
  if (linked) {
    open(draftOf(linked.stem, linked.text));
    // Else a reload would show the link's text in place of what the user has made of it.
    history.replaceState(null, "", location.pathname + location.search);
  }
}

async function share(): Promise<void> {
  const field = inputById("link");
  field.value = await linkTo(current.stem, current.text);
  try {
    await navigator.clipboard.writeText(field.value);
    say("Copied. The link holds the whole text:");
  } catch {
    say("The link holds the whole text:");
  }
  field.hidden = false;
  field.select();
}

function deleteCurrent(): void {
  if (confirm(`Delete ${current.stem}.gsa from this browser?`)) {
    unstored.delete(current);
    remove(current);
    open(allDrafts()[0] ?? exampleDraft(firstExample));
  }
}

/** `onOpen` is told of each file that is to be shown, the first one at once. */
export function startFiles(onOpen: (draft: Draft) => void): void {
  show = onOpen;
  open(current);
  attempt(followLink());

  const chooser = inputById("chooser");
  menu.onchange = (): void =>
    open(allDrafts().find(({ key }) => key === menu.value) ?? exampleDraft(menu.value));
  byId("new").onclick = (): void => open(draftOf("untitled", ""));
  byId("open").onclick = (): void => chooser.click();
  byId("delete").onclick = deleteCurrent;
  byId("share").onclick = (): void => attempt(share());
  chooser.onchange = (): void => {
    attempt(openFiles([...(chooser.files ?? [])]));
    chooser.value = "";
  };
  addEventListener("hashchange", () => attempt(followLink()));
  addEventListener("storage", fillMenu);
  addEventListener("dragover", (event) => event.preventDefault());
  const drop = (event: DragEvent): void => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) {
      // The editor would paste the file into the text.
      event.preventDefault();
      event.stopPropagation();
      attempt(openFiles(files));
    }
  };
  addEventListener("drop", drop, { capture: true });
  addEventListener("beforeunload", (event) => {
    if (unstored.size > 0) {
      event.preventDefault();
    }
  });
}
