import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describeWith } from "./shared.js";

export const describeWithGdal = (name, body) =>
  describeWith("GDAL", spawnSync("gdalinfo", ["--version"]).status === 0, name, body);

/** Decoded by GDAL's libpng, which also checks every checksum. */
export function readPng(path) {
  const options = ["-q", "-of", "ENVI", "-co", "INTERLEAVE=BIP"];
  const { status, stderr } = spawnSync("gdal_translate", [...options, path, `${path}.raw`]);
  if (status !== 0) throw new Error(String(stderr));
  const header = readFileSync(`${path}.hdr`, "utf8");
  const [width, height, bands] = ["samples", "lines", "bands"].map((name) =>
    Number(new RegExp(`${name}\\s*=\\s*(\\d+)`).exec(header)[1]),
  );
  const bytes = readFileSync(`${path}.raw`);
  const at = (x, y) => {
    const start = bands * (Math.floor(y) * width + Math.floor(x));
    return [...bytes.subarray(start, start + bands)];
  };
  return { width, height, at };
}
