// Runs VS Code (code-server in Chromium, on a loopback port) with the extension installed.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

export const repository = path.resolve(import.meta.dirname, "../../..");
const tools = createRequire(path.join(repository, ".tools/vscode/package.json"));
const patienceMs = 90_000;

/** Nothing here changes how the editor edits. The desktop application has no automatic saving. */
const quietSettings = {
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  // A panel that is loading may take the focus for a moment.
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.startupEditor": "none",
};

/** Packages the extension as a user would, and returns the .vsix. */
function packageExtension(folder, options) {
  const vsix = path.join(folder, "gsac.vsix");
  const prefix = path.join(repository, "editors/vscode");
  execFileSync("npm", ["run", "--prefix", prefix, "package", "--", "--out", vsix, ...options]);
  return vsix;
}

/** Calls `use` with a workbench on the current folder. VS Code's own files go beside that. */
export async function withWorkbench({ packaging = [], settings = {} }, use) {
  const workspace = process.cwd();
  const scratch = path.resolve("../vscode");
  mkdirSync(path.join(scratch, "data/User"), { recursive: true });
  writeFileSync(
    path.join(scratch, "data/User/settings.json"),
    JSON.stringify({ ...quietSettings, ...settings }),
  );
  const vsix = packageExtension(scratch, packaging);
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    // Keeps this PATH instead of asking a login shell for one.
    VSCODE_CLI: "1",
    // Else a gsac that is installed for this user would be found.
    HOME: scratch,
    CARGO_HOME: scratch,
    XDG_CONFIG_HOME: scratch,
    XDG_DATA_HOME: scratch,
  };
  const codeServer = [
    tools.resolve("code-server"),
    `--user-data-dir=${scratch}/data`,
    `--extensions-dir=${scratch}/extensions`,
    "--disable-telemetry",
    "--disable-update-check",
  ];
  execFileSync(process.execPath, [...codeServer, "--install-extension", vsix], {
    env,
    stdio: "pipe",
  });

  const serving = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-workspace-trust",
    "--disable-proxy",
  ];
  const server = spawn(process.execPath, [...codeServer, ...serving], { env, detached: true });
  const exited = once(server, "exit");
  let browser;
  try {
    const address = await addressOf(server);
    browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 1500, height: 900 } });
    page.setDefaultTimeout(patienceMs);
    await page.goto(`${address}?folder=${encodeURIComponent(workspace)}`);
    try {
      await use(new Workbench(page));
    } catch (error) {
      const picture = path.join(repository, "target/vscode-failure.png");
      await page.screenshot({ path: picture });
      console.error(`The window at the time of the failure: ${picture}`);
      throw error;
    }
  } finally {
    await browser?.close();
    if (server.exitCode === null) {
      process.kill(-server.pid, "SIGKILL");
    }
    await exited;
  }
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    server.on("exit", () => reject(new Error(`code-server stopped:\n${log}`)));
    server.stderr.on("data", (text) => (log += text));
    server.stdout.on("data", (text) => {
      const listening = /listening on (http:\S+)\s/.exec((log += text));
      if (listening) {
        resolve(listening[1]);
      }
    });
  });
}

/** The browser can resolve no host, so whatever works here works offline. */
export function launchBrowser() {
  return tools("playwright-core").chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-gpu",
      "--disable-quic",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-first-run",
    ],
  });
}

/** Waits until `probe` stops throwing. */
export async function eventually(probe) {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return await probe();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  }
}

/** What a user does with keyboard and mouse. */
class Workbench {
  constructor(page) {
    this.page = page;
    this.keyboard = page.keyboard;
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Opens a file in the first column. Tries again if a late update moved the row or the focus. */
  async open(file) {
    const soon = { timeout: 5000 };
    await eventually(async () => {
      await this.keyboard.press("Control+1");
      await this.page
        .locator(".editor-group-container")
        .first()
        .and(this.page.locator(".active"))
        .waitFor(soon);
      await this.page.getByRole("treeitem", { name: file, exact: true }).dblclick(soon);
      await this.editor(file).waitFor(soon);
    });
  }

  /** The editor with the focus, if it shows `file`. */
  editor(file) {
    return this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`);
  }

  /** A visible line of any editor, inlay hints included. */
  line(pattern) {
    // The editor draws every space as a no-break space.
    const hasText = new RegExp(pattern.source.replaceAll(" ", "\\s"));
    return this.page.locator(".view-line", { hasText }).first();
  }

  async run(command) {
    await this.keyboard.press("F1");
    await this.pick(command, ">");
  }

  /** Chooses from the open quick pick. */
  async pick(label, prefix = "") {
    await this.page.locator(".quick-input-box input").fill(prefix + label);
    const rows = this.page.locator(".quick-input-list .label-name");
    await rows.getByText(label, { exact: true }).first().click();
  }

  async goTo(line, column) {
    await this.keyboard.press("Control+g");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.page.locator(".quick-input-list", { hasText: `line ${line}` }).waitFor();
    await this.keyboard.press("Enter");
    await this.status(new RegExp(`Ln ${line}, Col ${column}\\b`));
  }

  /** Waits until `text`, which starts at this place, is selected. */
  async selected(text, line, column) {
    await this.status(`Ln ${line}, Col ${column + text.length} (${text.length} selected)`);
  }

  /** For a person to look at, in the folder that GSAC_PICTURES names. */
  async picture(name) {
    if (process.env.GSAC_PICTURES) {
      await this.page.screenshot({ path: path.join(process.env.GSAC_PICTURES, `${name}.png`) });
    }
  }

  /** Like `run` and `pick`, with no mouse. */
  async enter(label, prefix = "") {
    await this.page.locator(".quick-input-box input").fill(prefix + label);
    await this.page.locator(".quick-input-list .focused .label-name", { hasText: label }).waitFor();
    await this.keyboard.press("Enter");
  }

  /** The page that a report or an explanation is rendered in, found by what it holds. */
  async rendered(selector) {
    return eventually(async () => {
      for (const frame of this.page.frames()) {
        if (await frame.locator(selector).count()) {
          return frame;
        }
      }
      throw new Error(`no page has ${selector}`);
    });
  }

  async status(hasText) {
    await this.page.locator(".statusbar-item", { hasText }).waitFor();
  }

  notification(text) {
    return this.page.locator(".notification-list-item", { hasText: text });
  }
}
