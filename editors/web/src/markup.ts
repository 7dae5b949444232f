/** Lays out the panel, with a tab more for each output. The panel's script must come after this. */
import { panelMarkup } from "../../vscode/src/markup";
import { byId, withText } from "../../vscode/webview/dom";

/** The output kind of each tab, and its title. */
export const outputTabs = { html: "Report", verilog: "Verilog", vhdl: "VHDL" };

byId("panel").innerHTML = panelMarkup;
byId("debug").textContent = "Run";
// The tips name the keys of VS Code.
for (const button of document.querySelectorAll<HTMLElement>("[data-command]")) {
  button.title = button.title.replace(/ \(F\d+\)$/, "");
}
for (const [kind, title] of Object.entries(outputTabs)) {
  const [tab, section] = [withText("button", title), document.createElement("section")];
  tab.role = "tab";
  tab.setAttribute("aria-controls", kind);
  document.querySelector("[role=tablist]")?.append(tab);
  Object.assign(section, { id: kind, role: "tabpanel", ariaLabel: title, tabIndex: 0 });
  byId("notice").before(section);
}
