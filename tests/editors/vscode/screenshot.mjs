// Takes the picture for the README and docs/editors.md.
//
//   node tests/editors/vscode/screenshot.mjs target/debug/gsac
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { repository, withWorkbench } from "./workbench.mjs";

const example = "uart_tx.gsa";
const packaging = ["--server", path.resolve(process.argv[2])];
const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "window.commandCenter": false,
  "window.title": "${activeEditorShort}",
  "debug.openDebug": "neverOpen",
  "debug.toolBarLocation": "hidden",
  "debug.enableStatusBarColor": false,
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 13,
  "editor.lightbulb.enabled": "off",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
};

const sandbox = mkdtempSync(path.join(tmpdir(), "gsac-"));
mkdirSync(path.join(sandbox, "examples"));
process.chdir(path.join(sandbox, "examples"));
copyFileSync(path.join(repository, "examples", example), example);
try {
  await withWorkbench({ packaging, settings }, async (code) => {
    await code.page.setViewportSize({ width: 1500, height: 900 });
    await code.open(example);
    await code.line(/proven/).waitFor();
    await code.keyboard.press("F5");
    await code.keyboard.press("Control+b");
    const step = async (button) => {
      const before = await code.panel.locator("#cycle").innerText();
      await code.panel.getByRole("button", { name: button }).click();
      await code.panel.locator("#cycle", { hasNotText: new RegExp(`^${before}$`) }).waitFor();
    };
    const flip = (name) => code.panel.getByRole("switch", { name }).click();
    await code.panel.locator("#switches").getByLabel("data").fill("0x35");
    await code.keyboard.press("Enter");
    await flip("send");
    await step("Over");
    await flip("send");
    for (let steps = 0; steps < 4; steps += 1) {
      await step("Over");
    }
    await code.page.mouse.move(0, 0);
    // Colours and hints arrive in their own time.
    await code.page.waitForTimeout(3000);
    await code.page.screenshot({ path: path.join(repository, "docs/images/vscode.png") });
  });
} finally {
  rmSync(sandbox, { recursive: true });
}
