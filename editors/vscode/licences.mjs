// @ts-check
import { readFile, readdir } from "node:fs/promises";
import path from "node:path";

/**
 * The licence texts of every package in the bundle.
 * @param {string[]} bundledFiles
 * @returns {Promise<string>}
 */
export async function licences(bundledFiles) {
  const packages = bundledFiles.flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  let text = "";
  for (const folder of new Set(packages)) {
    const name = path.basename(folder);
    for (const file of (await readdir(folder)).filter((file) => /^licen[cs]e/i.test(file)).sort()) {
      text += `==== ${name}: ${file}\n\n${await readFile(path.join(folder, file), "utf8")}\n`;
    }
  }
  return text;
}
