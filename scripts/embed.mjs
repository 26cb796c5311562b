// For the packages that carry a web page inside a module.
import { readFile } from "node:fs/promises";
import { build } from "esbuild";

/** A script or a style sheet with all that it imports, minified. */
export async function bundle(entry, options = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    format: "iife",
    target: "es2022",
    define: { "import.meta.url": '""' },
    ...options,
  });
  return outputFiles[0].text;
}

/** A package's licence as a comment that bundlers keep. Builds run in their package's folder. */
export async function licence(name, file) {
  const text = await readFile(`node_modules/${name}/${file}`, "utf8");
  return `/*! ${name}\n${text.replaceAll("*/", "* /")}*/\n`;
}
