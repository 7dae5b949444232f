/** The script of the panel's page. */
import type { pageCommands, ToPage, View } from "../src/view";
import { requestView, showCalls } from "./calls";
import { showChart } from "./chart";
import { byId, inputById } from "./dom";
import { listen, remember, send, state } from "./host";
import { markCursor, markView } from "./marks";
import { showRun } from "./run";
import { showTable } from "./table";

const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
const codes = inputById("codes");

function selectTab(selected: string): void {
  for (const tab of tabs) {
    const section = sectionOf(tab);
    tab.ariaSelected = String(section === selected);
    tab.tabIndex = section === selected ? 0 : -1;
    byId(section).hidden = section !== selected;
  }
  byId("tools").hidden = selected !== "chart";
  remember({ tab: selected });
}

function sectionOf(tab: HTMLElement): string {
  return tab.getAttribute("aria-controls") ?? "chart";
}

function receive(message: ToPage): void {
  switch (message.type) {
    case "view":
      show(message.uri, message.view.notice, message.view);
      break;
    case "unavailable":
      show(message.uri, message.notice);
      break;
    case "cursor":
      markCursor(message.line);
      break;
    case "run":
      showRun(message.run, message.note, message.isOutdated);
      break;
  }
}

/** What the server cannot give for this version stays as it was, dimmed. */
function show(uri: string, notice: string | null, view?: View): void {
  if (uri !== state.uri) {
    remember({ uri, scale: undefined, scroll: undefined, openCalls: undefined });
    showChart(null);
    for (const id of ["title", "summary", "memory", "transitions"]) {
      byId(id).replaceChildren();
    }
  }
  byId("notice").textContent = notice;
  byId("notice").hidden = notice === null;

  // A source with errors has a chart, but no unit and so no memory.
  const hasUnit = view !== undefined && view.memory.rows.length > 0;
  byId("chart").classList.toggle("stale", view === undefined);
  for (const id of ["summary", "memory", "transitions"]) {
    byId(id).classList.toggle("stale", !hasUnit);
  }
  if (view) {
    byId("title").textContent = view.title;
    showChart(view.svg);
    showCalls();
    markView(view);
  }
  if (hasUnit) {
    byId("summary").textContent = view.summary;
    showTable(byId("memory"), view.memory, view.legend);
    showTable(byId("transitions"), view.transitions, view.legend);
  }
}

function showCodes(): void {
  byId("chart").classList.toggle("plain", !codes.checked);
  remember({ hidesCodes: !codes.checked });
}

function revealSource({ target }: Event): void {
  // The offsets of a stale table point into text that has since changed.
  if (target instanceof Element && !target.closest(".stale")) {
    const offset = target.closest("[data-offset]")?.getAttribute("data-offset");
    if (offset) {
      send({ type: "reveal", offset: Number(offset) });
    }
  }
}

for (const button of document.querySelectorAll<HTMLElement>("[data-command]")) {
  const name = button.dataset.command as keyof typeof pageCommands;
  button.addEventListener("click", () => send({ type: "command", name }));
}
for (const [index, tab] of tabs.entries()) {
  tab.addEventListener("click", () => selectTab(sectionOf(tab)));
  tab.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft" || key === "ArrowRight") {
      const neighbour = tabs.at((index + (key === "ArrowLeft" ? -1 : 1)) % tabs.length);
      neighbour?.focus();
      neighbour?.click();
    }
  });
}
document.addEventListener("click", revealSource);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    revealSource(event);
  }
});
listen(receive);
codes.addEventListener("change", showCodes);

codes.checked = !state.hidesCodes;
showCodes();
selectTab(state.tab ?? "chart");
requestView();
