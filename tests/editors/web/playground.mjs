// Uses the playground in Chromium as a person would. Runs in a folder with copies of the examples,
// with `gsac` on PATH. With GSAC_PICTURES naming a folder, it leaves screenshots there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import { launchBrowser, repository } from "../vscode/workbench.mjs";

const web = path.join(repository, "editors/web");
const counter = `algorithm counter
inputs step[4]
outputs total[8], done
add: total := total + step for 3
finish: done -> end
`;

/** Starts the server as a user does, and gives its address. */
async function serve() {
  const options = ["--serve", "--port", "0", "--cargo", "cargo-wasm"];
  const server = spawn(process.execPath, [path.join(web, "build.mjs"), ...options], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  process.on("exit", () => server.kill());
  for await (const line of createInterface({ input: server.stdout })) {
    return /http:\S+/.exec(line)[0];
  }
  throw new Error("the playground was not built");
}

const address = await serve();
const browser = await launchBrowser();
const context = await browser.newContext({ viewport: { width: 1400, height: 860 } });
context.setDefaultTimeout(60_000);
const faults = [];
context.on("weberror", (error) => faults.push(error.error().stack));
context.on("request", (request) => {
  if (!request.url().startsWith(address) && !/^(blob|data):/.test(request.url())) {
    faults.push(`a request to ${request.url()}`);
  }
});
const page = await context.newPage();

const button = (name) => page.getByRole("button", { name, exact: true });
const tab = (name) => page.getByRole("tab", { name, exact: true });
const sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const gsac = (...words) => execFileSync("gsac", words, { stdio: "pipe" });

async function picture(name) {
  if (process.env.GSAC_PICTURES) {
    await page.screenshot({ path: path.join(process.env.GSAC_PICTURES, `${name}.png`) });
  }
}

async function downloaded(kind, from = page) {
  await from.getByLabel("What to download").selectOption(kind);
  const coming = from.waitForEvent("download");
  await from.getByRole("button", { name: "Download" }).click();
  return readFileSync(await (await coming).path());
}

const textOf = async (from = page) => (await downloaded("", from)).toString();

async function write(text) {
  await button("New").click();
  await page.getByLabel("Source", { exact: true }).last().click();
  await page.keyboard.type(text);
}

async function isSmall() {
  const files = readdirSync(path.join(web, "dist"));
  const sizes = files.map((file) => gzipSync(readFileSync(path.join(web, "dist", file))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  console.log(`${total} bytes, gzipped`);
  assert(total <= 2_000_000, `${total} bytes`);
}

async function opensWithAProvenExample() {
  await page.goto(address);
  await sees(".hint", "proven");
  await sees(".tag-keyword", "algorithm");
  await sees("#chart", "start_bit");
  await button("Run").click();
  await page.locator("#switches").getByLabel("data").fill("0x35");
  await page.keyboard.press("Enter");
  await page.getByRole("switch", { name: "send" }).click();
  for (let step = 0; step < 5; step += 1) {
    await button("Over").click();
  }
  await sees("#cycle", "Cycle 418");
  await picture("playground");
}

async function typingGivesFindingsFixesAndHelp() {
  await write(`// Счёт 🙂\n${counter.replace("total + step", "total + stpe")}`);
  await sees("#problems", "stpe");
  await page.locator("#problems .action", { hasText: "step" }).first().click();
  await page.locator("#problems li").first().waitFor({ state: "detached" });
  assert.equal(await textOf(), `// Счёт 🙂\n${counter}`);
  await sees(".hint", /[01]/);

  await page
    .locator(".cm-line span", { hasText: /^total$/ })
    .last()
    .hover();
  await sees(".hover", "8 bits");

  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.type("assert  don");
  await sees(".cm-tooltip-autocomplete", "done");
  await page.locator(".cm-tooltip-autocomplete li", { hasText: /^done/ }).click();
  await page.keyboard.press("Shift+Alt+F");
  await sees(".cm-line", /^assert done/);
  assert.equal(await textOf(), `// Счёт 🙂\n${counter}assert done\n`);
}

async function aFalseAssertionShowsItsRun() {
  await write(`${counter}assert total < 40\n`);
  await sees("#problems", "fails in cycle 4");
  await page.locator("#problems").getByRole("button", { name: "Show the run" }).click();
  await sees("#cycle", "Cycle 4");
  await sees("#note", "fails");
  await picture("playground-assertion");
}

async function typingGoesOnDuringALongProof() {
  // This proof runs until its budget ends, which takes many seconds.
  await write(`inputs go
outputs ready, y
idle: ready until go
_: repeat 100000 { _: y for 100000
_: nop } -> idle
assert ready & go then ready within 100000 * 100001 + 1`);
  await sees(".cm-line:last-child .tag-keyword", "within");
  await page.waitForTimeout(500);
  await page.locator(".tag-vertex").first().hover();
  await sees(".hover", "idle");
  assert.equal(
    await page.locator("#problems li, .cm-line:last-child .hint:has-text('proven')").count(),
    0,
  );

  await page.keyboard.type("\nassert raedy");
  await sees("#problems", "raedy");
}

async function aRunStepsBothWays() {
  await write(counter);
  await button("Run").click();
  await page.locator("#switches").getByLabel("step").fill("7");
  await page.keyboard.press("Enter");
  for (const [name, cycle] of [
    ["Cycle", 2],
    ["Cycle", 3],
    ["Cycle", 4],
    ["Back", 3],
  ]) {
    await button(name).press("Enter");
    await sees("#cycle", `Cycle ${cycle}`);
  }
  await sees("#timing text", /^14$/);
  const coming = page.waitForEvent("download");
  await button("Save…").click();
  await (await coming).saveAs("counter.csv");
  writeFileSync("counter.gsa", counter);
  assert.match(gsac("sim", "counter.gsa", "--stimulus", "counter.csv").toString(), /matched/);
}

async function outputsAreThoseOfTheCommand() {
  const menu = page.getByLabel("Your files and the examples");
  for (const file of readdirSync(path.join(repository, "examples"))) {
    if (file.endsWith(".gsa")) {
      await menu.selectOption(path.basename(file, ".gsa"));
      assert.deepEqual(await downloaded("verilog"), gsac("synth", file, "--emit", "verilog"), file);
    }
  }

  await menu.selectOption("modified_chains");
  await page.getByLabel("Structure").selectOption("counter");
  const synth = (...words) => {
    gsac("synth", "modified_chains.gsa", "-o", "expected", ...words);
    return readFileSync("expected");
  };
  const kinds = await page.locator("#kind option").evaluateAll((all) => all.map((it) => it.value));
  assert(kinds.length > 20);
  for (const kind of kinds.slice(1)) {
    const how = /jed|pld/.test(kind) ? ["--target", "gal22v10"] : ["--structure", "counter"];
    assert.deepEqual(await downloaded(kind), synth("--emit", kind, ...how), kind);
  }
  await tab("Report").click();
  await page.frameLocator("iframe").getByText("Transition table").first().waitFor();
  await picture("playground-report");
  await tab("Report").press("ArrowRight");
  await sees("#verilog pre", "structure counter");
  await page.getByLabel("Device").selectOption("ice40");
  assert.deepEqual(await downloaded("vhdl"), synth("--emit", "vhdl", "--target", "ice40"));
  await page.getByLabel("Device").selectOption("");
  await page.getByLabel("Structure").selectOption("");
  await tab("Flow chart").click();
}

async function aDroppedFileIsImportedAndLosesNothing() {
  const mine = "// not to be lost\n";
  await write(mine);
  const kiss = ".i 1\r\n.o 1\r\n0 off off 0\r\n1 off on 1\r\n- on off 0\r\n";
  writeFileSync("lamp.kiss2", kiss);
  const dataTransfer = await page.evaluateHandle((text) => {
    const dragged = new globalThis.DataTransfer();
    dragged.items.add(new File([text], "lamp.kiss2"));
    return dragged;
  }, kiss);
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await sees("#title", "lamp");
  assert.equal(await textOf(), gsac("import", "lamp.kiss2").toString());

  await page.locator("#chooser").setInputFiles(path.join(repository, "docs/images/vscode.png"));
  await sees("#status", "vscode");
  const stored = await page.evaluate(() => JSON.stringify(globalThis.localStorage));
  assert(stored.includes("not to be lost"));
}

async function textSurvivesReloadsLinksAndOtherTabs() {
  const markup = '<img src=x onerror="globalThis.hasRun = true"></script>';
  const shared = `/// ${markup}\nalgorithm shared\noutputs y\n/// ${markup}\na: y -> end\n`;
  await write(shared);
  await button("Share").click();
  await page.locator("#link").waitFor();
  const link = await page.locator("#link").inputValue();

  await write("// mine\n");
  await page.reload();
  assert.equal(await textOf(), "// mine\n");
  await page.goto(link);
  await sees("#title", "shared");
  assert.equal(await textOf(), shared);
  await page.locator(".tag-vertex").first().hover();
  await sees(".hover", markup);
  assert.equal(await page.locator("img[src=x]").count(), 0);

  // Two tabs change one file. Both versions stay, and so does the earlier file.
  const other = await context.newPage();
  await other.goto(address);
  for (const [each, line] of [
    [other, "// theirs"],
    [page, "// ours"],
  ]) {
    await each.locator(".cm-content").press("Control+End");
    await each.keyboard.type(line);
  }
  await other.close();
  await page.reload();
  assert.equal(await textOf(), `${shared}// ours`);
  const texts = [];
  const own = page.locator('optgroup[label="Your files"] option');
  for (const key of await own.evaluateAll((all) => all.map((it) => it.value))) {
    await page.getByLabel("Your files and the examples").selectOption(key);
    texts.push(await textOf());
  }
  assert(texts.includes("// mine\n") && texts.includes(`${shared}// theirs`), texts.join("\n--\n"));

  await page.goto(link.slice(0, -9));
  await sees("#status", "cut short");
}

async function fitsATabletInTheDark() {
  await page.setViewportSize({ width: 768, height: 1024 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.getByLabel("Your files and the examples").selectOption("gcd");
  await sees("#chart", "compare");
  for (const control of await page.locator("button:visible, select").all()) {
    const { x, width } = await control.boundingBox();
    assert(x >= 0 && x + width <= 768, await control.innerText());
  }
  const colour = await page.locator("body").evaluate((it) => globalThis.getComputedStyle(it).color);
  assert(Number(/\d+/.exec(colour)[0]) > 200, colour);
  await picture("playground-tablet");
  await tab("Transitions").click();
  await sees("#transitions .legend", "x2: a > b");
  await picture("playground-transitions");
}

try {
  for (const test of [
    isSmall,
    opensWithAProvenExample,
    typingGivesFindingsFixesAndHelp,
    aFalseAssertionShowsItsRun,
    typingGoesOnDuringALongProof,
    aRunStepsBothWays,
    outputsAreThoseOfTheCommand,
    aDroppedFileIsImportedAndLosesNothing,
    textSurvivesReloadsLinksAndOtherTabs,
    fitsATabletInTheDark,
  ]) {
    console.log(test.name);
    await test();
  }
  assert.deepEqual(faults, []);
} catch (error) {
  await page.screenshot({ path: path.join(repository, "target/playground-failure.png") });
  throw error;
} finally {
  await browser.close();
}
process.exit(0);
