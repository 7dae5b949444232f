/** Opens and closes the macro calls in the chart. The server draws the chart anew each time. */
import { byId } from "./dom";
import { remember, send, state } from "./host";

export function requestView(): void {
  send({ type: "calls", uri: state.uri, open: state.openCalls ?? [] });
}

/** Call this whenever there is a new chart. */
export function showCalls(): void {
  const handles = [...byId("chart").querySelectorAll<SVGElement>("[data-call]")];
  for (const handle of handles) {
    const isOpen = state.openCalls?.includes(handle.dataset.call ?? "") ?? false;
    handle.tabIndex = 0;
    handle.role = "button";
    handle.ariaExpanded = String(isOpen);
  }
  byId("close-calls").hidden = !state.openCalls?.length;
}

function setOpen(openCalls: string[]): void {
  remember({ openCalls });
  requestView();
}

function toggle({ target }: Event): void {
  const call =
    target instanceof Element && target.closest("[data-call]")?.getAttribute("data-call");
  const open = state.openCalls ?? [];
  if (call) {
    setOpen(open.includes(call) ? open.filter((other) => other !== call) : [...open, call]);
  }
}

byId("close-calls").addEventListener("click", () => setOpen([]));
byId("chart").addEventListener("click", toggle);
byId("chart").addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    toggle(event);
  }
});
