import type { Table } from "../src/view";
import { withText } from "./dom";

export function showTable(
  section: HTMLElement,
  { columns, rows, omitted }: Table,
  legend: string[] = [],
): void {
  const table = document.createElement("table");
  table
    .createTHead()
    .insertRow()
    .append(...columns.map((column) => withText("th", column)));
  const body = table.createTBody();
  for (const { cells, offset } of rows) {
    const row = body.appendChild(document.createElement("tr"));
    row.append(...cells.map((cell) => withText("td", cell)));
    if (offset !== null) {
      row.dataset.offset = String(offset);
      row.tabIndex = 0;
    }
  }
  section.replaceChildren(rows.length > 0 ? table : withText("p", "This table has no rows."));
  if (omitted > 0) {
    section.append(
      withText("p", `${omitted} more rows are not shown. “GSA: Show Report” lists them all.`),
    );
  }
  if (legend.length > 0) {
    section.append(Object.assign(withText("pre", legend.join("\n")), { className: "legend" }));
  }
}
