// Joins the built packages into dist/, the command that an install from a git URL gets: such an
// install cannot fetch @hierx/* from the same repository. Other packages stay dependencies.
import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { dependencies } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));

rmSync(inRoot("dist"), { recursive: true, force: true });
await build({
  // One flat folder, so that worker.js lies beside whichever chunk holds the pool.
  entryPoints: {
    hierx: inRoot("apps/cli/dist/hierx.js"),
    worker: inRoot("packages/parallel/dist/worker.js"),
  },
  outdir: inRoot("dist"),
  bundle: true,
  // Keeps the libraries lazy, and the jobs out of hierx.js.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies),
  // The root's tsconfig.json would send @hierx/* to the sources.
  tsconfigRaw: {},
  logLevel: "error",
});

// A thread loads its job by importing the module that holds it, which must not run the command.
if (readFileSync(inRoot("dist/hierx.js"), "utf8").includes("import.meta.url")) {
  throw new Error("A job landed in dist/hierx.js; the CLI must import its package lazily.");
}
