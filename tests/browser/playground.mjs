// Uses the playground from a file, as a student would: node playground.mjs PAGE ELR ROOT
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { follow, launch, settled, watch } from "./chromium.mjs";

const [file, , root] = process.argv.slice(2);
const address = pathToFileURL(file).href;
const browser = await launch();
const page = await (await browser.newContext({ viewport: { width: 1440, height: 900 } })).newPage();

const texts = (selector) => page.locator(selector).allTextContents();
const grammar = async () => (await texts(".cm-line")).join("\n");
const verdict = async () => (await settled(page), page.locator("#verdict").innerText());
const choose = (field, value) => page.selectOption(`[data-field="${field}"]`, value);

async function type(text, paste = false) {
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await (paste ? page.keyboard.insertText(text) : page.keyboard.type(text));
}

async function save(place, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator(place).getByText(label, { exact: true }).first().click()]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

async function typesAndFixes() {
  assert.match(await verdict(), /The grammar is ELR\(1\).*9 m-states/s);
  await type("E -> E '😀' E | (n");
  assert.match(await verdict(), /^No verdict/);
  assert.equal(await page.locator("#panel [data-slot]:not(.stale)").count(), 0);
  await page.keyboard.type(") ; U -> u ;");
  assert.match(await verdict(), /not ELR\(1\): 1 shift-reduce/);
  assert.deepEqual([await texts(".cm-lintRange-warning"), await texts(".cm-lintRange-error")], [["U"], ["E ", "'😀'", " E"]]);

  await page.fill("#input", "n😀n😀n");
  await settled(page);
  assert.match(await page.innerText("#outcome"), /Accepted by GLR. The input has 2 trees/);
  assert.equal(await page.locator(".trees svg").count(), 2);

  await page.click("#tab-overview");
  await page.getByRole("button", { name: "Apply fix: %left" }).click();
  assert.match(await verdict(), /The grammar is ELR\(1\)/);
  assert.equal(await grammar(), "%left '😀'\nE -> E '😀' E | (n) ; U -> u ;");
  assert.equal(await page.innerText("#outcome"), "Accepted.");

  // A notation with no precedence is rewritten, and that can be undone with its options.
  await follow(page, { grammar: "e = e %x2B e / %x6E\n", notation: "abnf" });
  await page.getByRole("button", { name: "rewriting in the native notation" }).click();
  await page.locator("#verdict", { hasText: "The grammar is ELR(1)" }).waitFor();
  await page.click("#undo");
  assert.match(await verdict(), /not ELR\(1\).* as ABNF/s);
}

async function stepsThroughAParse() {
  await page.selectOption("#examples", "parens.ebnf");
  await settled(page);
  assert.deepEqual((await texts("#sentences button")).slice(0, 4), ["ε", "a", "a a", "( )"]);
  await page.locator("#sentences").getByText("( a )", { exact: true }).click();
  await settled(page);
  assert.equal(await page.inputValue("#input"), "( a )");
  await page.getByText("Next →").click();
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.innerText(".move"), "Move 3 of 11: reduce a to T");
  assert.equal(await page.locator("#pilot .here").count(), 1);
  const vectored = await page.innerText(".stack");
  // In a field the arrow keys move the caret.
  await page.locator("#input").press("ArrowLeft");
  assert.match(await page.innerText(".move"), /^Move 3/);
  await choose("stack", "pure");
  await settled(page);
  await page.getByText("Next →").dblclick();
  assert.notEqual(await page.innerText(".stack"), vectored);

  await page.fill("#input", "(a)) a a a )");
  await settled(page);
  assert.match(await page.innerText("#outcome"), /^Rejected: .*found `\)`/);
  assert.equal(await page.locator(".sample > pre").count(), 2);
  await choose("method", "ell1");
  await page.fill("#input", "(a)");
  await settled(page);
  assert.ok((await page.locator(".sample table tr").count()) > 5);
  await choose("method", "elr1");
}

async function showsAndSavesPictures() {
  await page.focus("#tab-exercises");
  await page.keyboard.press("ArrowRight");
  await settled(page);
  assert.equal(await page.locator("#panel svg text:not(:visible)").count(), 0);
  // State 3 of the net is 1_T, which reads the E between the parentheses.
  await page.locator('#pilot [data-item="3"]').first().click();
  assert.equal(await page.locator(".cm-lit").innerText(), "E");

  const [name, svg] = await save("#pilot", "SVG");
  assert.ok(name === "parens-pilot.svg" && svg.toString().startsWith("<svg xmlns"));
  const [, png] = await save("#net", "PNG");
  assert.ok(png.subarray(1, 4).toString() === "PNG" && png.readUInt32BE(16) > 500);
  for (const tab of ["railroad", "parse"]) {
    await page.click(`#tab-${tab}`);
    await settled(page);
    assert.match((await save("#panel", "TikZ"))[1].toString(), /\\documentclass.*tikzpicture/s);
    assert.equal(await page.locator("#panel .save").count(), await page.locator("#panel svg").count());
  }
  await page.click("#tab-railroad");
  await page.locator("#rule-0 a").click();
  assert.ok((await page.locator("#rule-1.sought").count()) === 1 && page.url().includes("#grammar="));
  for (const tab of ["sets", "table", "classes"]) {
    await page.click(`#tab-${tab}`);
    await page.locator("#panel table").first().waitFor();
  }
}

async function sharesAndRemembers() {
  await type("S -> a S b | c+ ; # 100% & more");
  await choose("method", "lalr1");
  await page.reload();
  assert.match(await verdict(), /The grammar is LALR\(1\)/);
  assert.equal(await grammar(), "S -> a S b | c+ ; # 100% & more");
  await page.click("#share");
  const other = await browser.newPage();
  await other.goto(page.url());
  await settled(other);
  assert.deepEqual([await other.innerText("#verdict"), await other.innerText(".cm-content")], [await verdict(), await grammar()]);
  await other.close();

  // A link written by hand is taken as it stands, and the last grammar is one undo away.
  await page.goto("about:blank");
  await page.goto(`${address}#grammar=%left%20'+'%0AE->E%20'+'E|n;&method=none`);
  assert.match(await verdict(), /The grammar is ELR\(1\)/);
  assert.match(await page.innerText("#notice"), /link's method/);
  await page.click("#undo");
  await page.goto("about:blank");
  await page.goto(address);
  assert.equal(await grammar(), "S -> a S b | c+ ; # 100% & more");

  const markup = "<img src=x onerror=alert(1)></script><u>";
  for (const tab of ["overview", "railroad", "sets", "table", "classes", "parse"]) {
    await follow(page, { grammar: `S -> S S | '${markup}' ;`, input: markup, name: markup, tab });
    assert.match(await verdict(), /Read <img src=x/);
    assert.equal(await page.locator("main :is(img[src=x], u)").count(), 0);
  }
  await follow(page, { grammar: "S -> a ;", start: markup, tab: markup });
  assert.match(await verdict(), /^No verdict.*<img/s);
}

async function opensFiles() {
  await page.setInputFiles("#files", ["SumsLexer.g4", "Sums.g4"].map((name) => join(root, "tests/notations", name)));
  await page.locator("#verdict", { hasText: "Read Sums.g4 as ANTLR" }).waitFor();
  assert.equal(await page.innerText("#chosen"), "with SumsLexer.g4");
  const bytes = [...Buffer.from("\uFEFFS → aSb | ε\r\n", "utf16le")];
  const dataTransfer = await page.evaluateHandle(`{
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array([${bytes}])], "sheet.txt"));
    transfer;
  }`);
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await page.locator("#verdict", { hasText: "Read sheet.txt as plain BNF" }).waitFor();
  assert.equal(await grammar(), "S → aSb | ε\n");
}

async function recovers() {
  const overLimit = `S -> (a | b)* a ${"(a | b) ".repeat(30)};`;
  await type(overLimit, true);
  assert.match(await verdict(), /^No verdict: .*over the limit of/);
  assert.equal(await grammar(), overLimit);
  // The browser's stack may end before the limit on nesting is found.
  await type(`S -> ${"(".repeat(20_000)}a ;`, true);
  assert.match(await verdict(), /^No verdict: (over the limit|The analysis stopped)/);

  // This would take minutes. An edit cancels it, and so does the button.
  const slow = { grammar: "S -> S S S | S S | a ;", input: "a".repeat(3000), tab: "parse" };
  const workers = [];
  page.on("worker", (worker) => workers.push(worker));
  const abandoned = follow(page, slow);
  await page.locator("#stop").click();
  await abandoned;
  await page.locator("#input").press("a");
  await page.locator("#stop").waitFor();
  await type("S -> a* ;", true);
  assert.match(await verdict(), /The grammar is ELR\(1\)/);
  assert.equal(await page.innerText("#outcome"), "Accepted.");
  assert.ok(workers.length > 0);
}

async function teaches() {
  const lesson = async (name) => (await choose("lesson", name), await settled(page), page.innerText("#panel"));
  await follow(page, { grammar: "E -> T* ;  T -> a | '(' E ')' ;", tab: "exercises", prefix: "( a" });
  const shown = {
    machines: "Normalise", rounds: "Round 3 adds nothing", construction: "Closure of", conditions: "hold everywhere",
    "left-recursion": "no left recursion", "left-factor": "begin with the same symbols", pilot: "closure", sets: "prospect set",
    table: "ACTION", sync: "synch", pseudocode: "while cc", prefix: "valid items", trace: "accept",
  };
  for (const [name, text] of Object.entries(shown)) assert.ok((await lesson(name)).includes(text), name);
  await page.fill("#input", "(<b>");
  assert.match(await lesson("panic"), /skipped/);
  assert.match(await lesson("global"), /3 edits will do/);

  await lesson("hint");
  await page.fill('[data-field="answer"]', readFileSync(join(root, "examples/answer.txt"), "utf8"));
  assert.match(await lesson("hint"), /answer:11: the first mistake/);
  assert.match(await lesson("grade"), /lacks the look-ahead \), which it inherits/);
  const [name, content] = await save("#panel", "LaTeX");
  assert.ok(name.endsWith("-grade.tex") && content.includes("\\documentclass"));
}

async function fitsAPhone() {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.emulateMedia({ colorScheme: "dark" });
  for (const [name, input] of [["dangling-else.ebnf", "if c then if c then x else x"], ["json.ebnf", "[1,[2,[3,4,5,6,7,8,9]]]"]]) {
    for (const tab of ["overview", "railroad", "sets", "table", "classes", "parse", "exercises"]) {
      await follow(page, { grammar: readFileSync(join(root, "nets", name), "utf8"), input, tab });
      assert.ok((await page.evaluate("document.documentElement.scrollWidth")) <= 390, `${name} ${tab}`);
    }
  }
  assert.equal(await page.evaluate("getComputedStyle(document.body).backgroundColor"), "rgb(20, 24, 31)");
}

try {
  const faults = watch(page, address);
  await page.goto(address);
  for (const part of [typesAndFixes, stepsThroughAParse, showsAndSavesPictures, sharesAndRemembers, opensFiles, recovers, teaches, fitsAPhone]) await part();
  assert.deepEqual(faults, []);
  console.log("ok");
} finally {
  await browser.close();
}
