// @ts-check
// Builds the playground into dist/, and with --serve serves it on this machine.
//
//   node build.mjs [--serve [--port N]] [--cargo COMMAND]
import { execFileSync } from "node:child_process";
import { copyFile, cp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { parseArgs } from "node:util";
import { context } from "esbuild";
import { licences } from "../vscode/licences.mjs";

const { values: options } = parseArgs({
  options: {
    serve: { type: "boolean" },
    port: { type: "string", default: "8000" },
    cargo: { type: "string", default: "cargo" },
  },
});
process.chdir(import.meta.dirname);

await rm("dist", { recursive: true, force: true });
await cp("static", "dist", { recursive: true });
await copyFile("../vscode/media/panel.css", "dist/panel.css");
await copyFile(compileRust(), "dist/gsac.wasm");

const bundler = await context({
  absWorkingDir: import.meta.dirname,
  entryPoints: ["src/main.ts", "src/worker.ts"],
  outdir: "dist",
  bundle: true,
  minify: true,
  metafile: true,
  define: { EXAMPLES: JSON.stringify(await examples()) },
  plugins: [
    {
      // The panel is the VS Code extension's. Here this page is its host.
      name: "panel-host",
      setup(build) {
        build.onResolve({ filter: /^\.\/host$/ }, () => ({ path: path.resolve("src/host.ts") }));
      },
    },
  ],
});
const { metafile } = await bundler.rebuild();
await writeFile("dist/THIRD-PARTY.txt", await licences(Object.keys(metafile.inputs)));

if (options.serve) {
  const serving = { servedir: "dist", host: "127.0.0.1", port: Number(options.port) };
  const { port } = await bundler.serve(serving);
  console.log(`The playground is at http://127.0.0.1:${port}/`);
} else {
  await bundler.dispose();
}

/** @returns {string} The path of the WebAssembly module. */
function compileRust() {
  const [target, folder] = ["wasm32-unknown-unknown", "../../target/playground"];
  const build = ["build", "--locked", "--package", "gsac-wasm", "--profile", "wasm"];
  // As much stack as the command has; the default is 1 MiB.
  const flags = `target.${target}.rustflags = ["-Clink-arg=-zstack-size=${8 << 20}"]`;
  const where = ["--target", target, "--target-dir", folder, "--config", flags];
  execFileSync(options.cargo, [...build, ...where], { stdio: "inherit" });
  return `${folder}/${target}/wasm/gsac_wasm.wasm`;
}

/** @returns {Promise<Record<string, string>>} The text of each example, by its name. */
async function examples() {
  /** @type {Record<string, string>} */
  const texts = {};
  for (const file of (await readdir("../../examples")).sort()) {
    if (file.endsWith(".gsa")) {
      texts[path.basename(file, ".gsa")] = await readFile(`../../examples/${file}`, "utf8");
    }
  }
  return texts;
}
