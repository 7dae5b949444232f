/** What the panel shows, and the messages between the extension and the panel's page. */

export interface Table {
  columns: string[];
  rows: { cells: string[]; offset: number | null }[];
  /** How many rows the server left out of a long table. */
  omitted: number;
}

/** The answer to `gsac/view`. */
export interface View {
  version: number;
  title: string;
  summary: string;
  svg: string | null;
  notice: string | null;
  memory: Table;
  transitions: Table;
  /** What the tables' signals stand for, such as `y2: a := x`. An older server does not send it. */
  legend?: string[];
  /** By vertex: the first and the last line of its statement, or null if it has none. */
  lines: ([number, number] | null)[];
  /** What the stimulus file did, once it has been run. */
  trial: { vertices: number[]; arcs: string[]; failed: number | null } | null;
}

export interface Condition {
  name: string;
  value: string;
  /** The named values of a field; null for a single bit. */
  choices: string[] | null;
}

/** The debug adapter's answer to `gsac/run`. */
export interface Run {
  path: string;
  summary: string;
  vertices: number[];
  arcs: string[];
  conditions: Condition[];
  svg: string;
}

/** The commands that the page's buttons may run. */
export const pageCommands = {
  debug: "gsac.debug",
  back: "workbench.action.debug.stepBack",
  cycle: "workbench.action.debug.stepInto",
  over: "workbench.action.debug.stepOver",
  continue: "workbench.action.debug.continue",
  restart: "workbench.action.debug.restart",
  save: "gsac.saveRun",
};

export type ToPage =
  | { type: "view"; uri: string; view: View }
  /** There is nothing current to show for this document, and `notice` says why. */
  | { type: "unavailable"; uri: string; notice: string }
  | { type: "cursor"; line: number }
  | { type: "run"; run: Run | undefined; note: string | undefined; isOutdated: boolean };

export type FromPage =
  /** The page wants a view in which these macro calls are open. It says so first when it has loaded. */
  | { type: "calls"; uri: string | undefined; open: string[] }
  | { type: "goto"; cycle: number }
  | { type: "reveal"; offset: number }
  | { type: "set"; name: string; value: string }
  | { type: "command"; name: keyof typeof pageCommands };

/** What VS Code keeps for a panel that is hidden or restored after a restart. */
export interface PageState {
  uri?: string;
  tab?: string;
  hidesCodes?: boolean;
  /** The `data-call` of each macro call whose body is drawn. */
  openCalls?: string[];
  /** The zoom that the user chose, and how far the chart is scrolled. */
  scale?: number;
  scroll?: [number, number];
}
