import { existsSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { readPng } from "./png.js";
import { describeWith } from "./shared.js";

const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";

export const describeWithChromium = (name, body) =>
  describeWith("Chromium", existsSync(executablePath), name, body);

export const launch = () =>
  chromium.launch({
    executablePath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });

/** A page that notes in `trouble` its script errors, and any request beyond `allowed`, unsent. */
export async function openPage(browser, allowed) {
  const page = await browser.newPage({ viewport: { width: 900, height: 640 } });
  const trouble = [];
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (line) => /Content.Security/.test(line.text()) && trouble.push(line.text()));
  await page.route(
    ({ href }) => !["blob:", ...allowed].some((start) => href.startsWith(start)),
    (route) => {
      trouble.push(route.request().url());
      return route.abort();
    },
  );
  return { page, trouble };
}

/** Until the map shows what the settings ask for. */
export const painted = (page) =>
  page.waitForSelector('body:not(.pending) #stage[aria-busy="false"] #legend:not([hidden])');

export async function mapCentre(page) {
  const { x, y, width, height } = await page.locator("#map").boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The colours on the screen in a band across the middle of the map, which no card covers. */
export async function mapPixels(page, folder) {
  const [x, y] = await mapCentre(page);
  const path = join(folder, "screen.png");
  await page.screenshot({ path, clip: { x: x - 250, y: y - 200, width: 500, height: 280 } });
  const { width, height, at } = readPng(path);
  return Array.from({ length: width * height }, (_, pixel) => at(pixel % width, pixel / width));
}
