// Turns the live page into a module. Being a module, it is found wherever the code is: installed
// from a tarball or bundled into another package.
import { readFile, writeFile } from "node:fs/promises";
import { bundle, licence } from "../../../scripts/embed.mjs";

const parts = {
  page: await readFile("src/page/index.html", "utf8"),
  live: await bundle("src/page/main.ts"),
  panel: await bundle("src/page/panel.css"),
};
const lines = Object.entries(parts).map(
  ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
);
// The server has zod bundled in, at a twentieth of its installed size.
await writeFile("src/assets/page.generated.ts", [await licence("zod", "LICENSE"), ...lines]);
