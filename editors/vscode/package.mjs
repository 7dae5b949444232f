// @ts-check
// Builds the extension into a .vsix.
//
//   npm run package -- [--server PATH [--target PLATFORM]] [--out FILE]
import { chmod, copyFile, mkdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { licences } from "./licences.mjs";

const { values: options } = parseArgs({
  options: { server: { type: "string" }, target: { type: "string" }, out: { type: "string" } },
});
// npm runs scripts in the package's folder, but the user's paths start where npm was called.
const calledFrom = process.env.INIT_CWD ?? process.cwd();
process.chdir(import.meta.dirname);

await rm("dist", { recursive: true, force: true });
await mkdir("dist");
await copyFile("../../grammar/gsa.tmLanguage.json", "dist/gsa.tmLanguage.json");
await build({
  entryPoints: { panel: "webview/main.ts", diagram: "webview/diagram.ts" },
  outdir: "dist",
  bundle: true,
});
const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
await writeFile("dist/THIRD-PARTY.txt", await licences(Object.keys(metafile.inputs)));

let target = options.target;
if (options.server !== undefined) {
  target ??= `${process.platform}-${process.arch}`;
  const bundled = target.startsWith("win32") ? "dist/gsac.exe" : "dist/gsac";
  await copyFile(path.resolve(calledFrom, options.server), bundled);
  await chmod(bundled, 0o755);
}

await createVSIX({
  packagePath: options.out === undefined ? "gsac.vsix" : path.resolve(calledFrom, options.out),
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
