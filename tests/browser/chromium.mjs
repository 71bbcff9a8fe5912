// Starts the installed Chromium, and waits for the playground.
import { execFileSync } from "node:child_process";

import { chromium } from "playwright-core";

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
}

/** A list that gets every error of a page, and every request for another address than its own. */
export function watch(page, address) {
  const faults = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().split("#")[0] === address || faults.push(request.url()));
  return faults;
}

export function settled(page) {
  return page.waitForSelector('body[aria-busy="false"]', { timeout: 120_000 });
}

/** Follows a link within the page. */
export async function follow(page, fields) {
  const hash = Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&");
  await page.evaluate(`new Promise((done) => {
    addEventListener("hashchange", done, { once: true });
    history.replaceState(null, "", "#");
    location.hash = ${JSON.stringify(hash)};
  }).then(() => {})`);
  await settled(page);
}
