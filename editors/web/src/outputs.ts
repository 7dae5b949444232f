/** The tabs that show an output, and the downloads. */
import { byId, withText } from "../../vscode/webview/dom";
import { Cancelled, Gsac } from "./gsac";
import { outputTabs } from "./markup";
import { download, say, selectById } from "./page";
import type { Choices, Source } from "./protocol";

const [forTabs, forDownloads] = [new Gsac(), new Gsac()];
const endings = new Map<string, string>();

export function offer({ structures, targets, kinds }: Choices): void {
  const named = ({ title, name }: { title: string; name: string }): HTMLOptionElement =>
    new Option(title, name);
  const plain = structures.map((name) => new Option(name, name));
  selectById("structure").append(new Option("as written", ""), ...plain);
  selectById("target").append(new Option("any", ""), ...targets.map(named));
  selectById("kind").append(new Option("source (.gsa)", ""), ...kinds.map(named));
  selectById("kind").value = "verilog";
  for (const { name, ending } of kinds) {
    endings.set(name, ending);
  }
}

function target(): string | null {
  return selectById("target").value || null;
}

/** Only the tab in sight is made, since a search for a device may take seconds. */
export async function showOutput(source: Source): Promise<void> {
  forTabs.cancel();
  const kind = Object.keys(outputTabs).find((id) => !byId(id).hidden);
  if (kind === undefined) {
    return;
  }
  const section = byId(kind);
  section.classList.add("stale");
  if (!section.hasChildNodes()) {
    section.append(withText("p", "Building…"));
  }
  try {
    const { content, summary } = await forTabs.ask(source, "output", { kind, target: target() });
    const shown = kind === "html" ? framed(String(content)) : withText("pre", String(content));
    section.replaceChildren(...(summary === null ? [] : [withText("p", `${summary}.`)]), shown);
  } catch (error) {
    if (error instanceof Cancelled) {
      return;
    }
    section.replaceChildren(withText("p", (error as Error).message));
  }
  section.classList.remove("stale");
}

function framed(html: string): HTMLElement {
  const frame = document.createElement("iframe");
  frame.setAttribute("sandbox", "");
  // Else a link to one of the report's own headings would load this page in the frame.
  const srcdoc = html.replaceAll('<a href="#', '<a href="about:srcdoc#');
  return Object.assign(frame, { title: "Report", srcdoc });
}

export async function downloadOutput(source: Source): Promise<void> {
  const kind = selectById("kind").value;
  if (kind === "") {
    download(`${source.stem}.gsa`, source.text);
    return;
  }
  const name = source.stem + (endings.get(kind) ?? "");
  say(`Making ${name}…`);
  forDownloads.cancel();
  const { content } = await forDownloads.ask(source, "output", { kind, target: target() });
  download(name, content);
  say(`Made ${name}.`);
}
