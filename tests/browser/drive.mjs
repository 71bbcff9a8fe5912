// Drives reports in headless Chromium: that of parens with `(()a)`, one of awkward text, and others on a phone.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";

import { launch } from "./chromium.mjs";

const [parens, awkward, ...others] = process.argv.slice(2).map((path) => pathToFileURL(path).href);
const browser = await launch();
try {
  const page = await browser.newPage();
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => [parens, awkward, ...others].includes(request.url().split("#")[0]) || faults.push(request.url()));

  await page.goto(parens);
  const stepper = page.locator(".stepper").first();
  const state = async () => [
    await stepper.locator(".move").innerText(),
    await stepper.locator(".stack > div").count(),
    await stepper.locator("svg text:not(.later)").count(),
    await page.locator(".here").getAttribute("data-m-state"),
  ];
  assert.equal(await stepper.locator(".viewer").isVisible(), false);
  await stepper.getByText("Next").click();
  assert.equal(await stepper.locator(".viewer").isVisible(), true);
  assert.deepEqual(await state(), ["Move 2 of 17: shift ( to I7", 2, 1, "3"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await state(), ["Move 3 of 17: reduce ε to E", 3, 2, "7"]);
  await page.keyboard.press("ArrowLeft");
  assert.equal((await state())[1], 2);
  await stepper.getByText("End").click();
  assert.deepEqual(await state(), ["Move 17 of 17: accept", 1, 12, "0"]);

  // State 3 of the net is 1_T, which reads the E between the parentheses.
  await page.locator('#pilot [data-item="3"]').first().click();
  assert.deepEqual(await page.locator(".source .lit").allInnerTexts(), ["E"]);
  assert.equal(await page.locator("#net .lit").getAttribute("data-state"), "3");

  const view = () => page.locator("#pilot svg").getAttribute("viewBox");
  const whole = await view();
  await page.locator('#pilot [data-zoom="in"]').click();
  const zoomed = await view();
  await page.locator("#pilot svg").hover();
  await page.mouse.down();
  await page.locator("#pilot svg").hover({ position: { x: 80, y: 80 } });
  await page.mouse.up();
  assert.equal(new Set([whole, zoomed, await view()]).size, 3);

  await page.locator(".source a", { hasText: "T" }).first().click();
  assert.equal(await page.locator(":target .name").textContent(), "T");
  await page.locator(":target a").click();
  assert.equal(await page.locator(":target .name").textContent(), "E");

  await page.setViewportSize({ width: 375, height: 700 });
  assert.ok((await page.evaluate("document.documentElement.scrollWidth")) <= 375);

  await page.setViewportSize({ width: 390, height: 800 });
  for (const other of others) {
    await page.goto(other);
    await page.locator('[data-go="last"]').dispatchEvent("click");
    assert.ok((await page.evaluate("document.documentElement.scrollWidth")) <= 390, other);
    // Only a stack and the parsing table may have to be scrolled sideways.
    const scrolling = await page.locator("main :is(div, pre, p):not(.stack, .viewer, #table .scroll)").evaluateAll(
      (all) => all.filter((element) => element.scrollWidth > element.clientWidth + 1).map((element) => element.outerHTML.slice(0, 80)),
    );
    assert.deepEqual(scrolling, [], other);
    const scales = await page.locator("svg:visible").evaluateAll((all) => all.map((svg) => svg.getScreenCTM().a));
    assert.ok(15 * Math.min(...scales) >= 10, `${other}: ${scales}`);
  }

  await page.goto(awkward);
  await page.getByText("Next →").click();
  assert.match(await page.locator(".stack").innerText(), /<\/script>/);
  assert.match(await page.locator(".move").innerText(), /shift <b> to/);
  assert.equal(await page.locator("b").count(), 0);
  assert.deepEqual(faults, []);
  console.log("ok");
} finally {
  await browser.close();
}
