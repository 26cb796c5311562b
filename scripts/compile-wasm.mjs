// Compiles an AssemblyScript kernel into a TypeScript module that holds it as base64, so that it
// ships inside the JavaScript and survives any bundler.
//   node compile-wasm.mjs SOURCE OUTPUT [--shared]
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const [source, output, shared] = process.argv.slice(2);
const flags = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--enable", "simd"];
if (shared) flags.push("--enable", "threads", "--sharedMemory", "--maximumMemory", "65536");

let binary;
const { error, stderr } = await asc.main([source, "--outFile", "kernel.wasm", ...flags], {
  writeFile: (_name, contents) => {
    binary = contents;
  },
});
if (error) throw new Error(stderr.toString());
const text = Buffer.from(binary).toString("base64");
writeFileSync(
  output,
  `// Generated from ${source}.\nexport const wasmBase64: string = "${text}";\n`,
);
