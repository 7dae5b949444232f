/** The part of the page that shows a run: switches for the conditions, and the timing diagram. */
import type { Condition, Run } from "../src/view";
import { byId, withText } from "./dom";
import { send } from "./host";
import { markRun } from "./marks";
import { showTiming } from "./timing";

const switches = byId("switches");
/** The switches are kept from cycle to cycle, and with them the focus. */
let builtFor: string | undefined;
/** A run that is shown again must not wipe a value that is half typed. */
let beingTyped: HTMLInputElement | undefined;

export function showRun(run: Run | undefined, note: string | undefined, isOutdated: boolean): void {
  byId("run").hidden = run === undefined;
  byId("debug").hidden = run !== undefined;
  if (run) {
    const remark = isOutdated ? "The source has changed. Restart to run it." : note;
    byId("cycle").textContent = run.summary;
    byId("note").textContent = remark ?? "";
    byId("note").hidden = remark === undefined;
    showSwitches(run.conditions);
    showTiming(run.svg);
  }
  markRun(isOutdated ? undefined : run);
}

function showSwitches(conditions: Condition[]): void {
  const shape = JSON.stringify(conditions.map(({ name, choices }) => [name, choices]));
  if (shape !== builtFor) {
    builtFor = shape;
    switches.replaceChildren(...conditions.map(switchFor));
  }
  for (const [index, input] of switches.querySelectorAll("input").entries()) {
    if (input !== beingTyped) {
      input.value = conditions[index]?.value ?? "";
      input.checked = input.value === "1";
    }
  }
}

function switchFor({ name, choices }: Condition): HTMLElement {
  const [label, input] = [withText("label", name), document.createElement("input")];
  input.addEventListener("input", () => (beingTyped = input));
  input.addEventListener("blur", () => (beingTyped = undefined));
  input.addEventListener("change", () => {
    beingTyped = undefined;
    const value = choices === null ? String(Number(input.checked)) : input.value;
    send({ type: "set", name, value });
  });
  if (choices === null) {
    input.type = "checkbox";
    input.role = "switch";
    label.prepend(input);
  } else {
    input.size = Math.max(6, ...choices.map(({ length }) => length));
    input.title = choices.join(", ");
    label.append(input);
  }
  return label;
}

byId("timing").addEventListener("click", ({ x, y }) => {
  const under = document.elementsFromPoint(x, y);
  const column = under.find((element) => element.hasAttribute("data-cycle"));
  if (column && !under.some((element) => element.classList.contains("names"))) {
    send({ type: "goto", cycle: Number(column.getAttribute("data-cycle")) });
  }
});
