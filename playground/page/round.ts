// Bringing the page up to date after a change, with what the user sees first asked for first.

import type { Action } from "@codemirror/lint";

import { attempt, button, find, isAbort, make, messageOf, setStale } from "./dom";
import type { Editor } from "./editor";
import { Refusal } from "./engine";
import { stem } from "./files";
import { showLesson } from "./lesson";
import type { Panel, Slot } from "./panel";
import { offerDownloads } from "./pictures";
import type { Ask, Fix, Mark, Part } from "./protocol";
import type { State } from "./state";

/** What a round needs of the page. */
export interface Page {
  readonly editor: Editor;
  readonly panel: Panel;
  readonly state: State;
  /** None for the shortest sentences. */
  readonly seed: number | null;
  /** Asks about the grammar as it is now, for as long as it stays so. */
  readonly ask: Ask;
  change(fields: Partial<State>): void;
  rewrite(how: string): void;
}

const verdict = find("#verdict");

/** What stays the same stays in place, so that it keeps the focus and a screen reader does not repeat it. */
function put(place: HTMLElement, children: Node[]): void {
  const isSame = children.length === place.childNodes.length && children.every((child, index) => child.isEqualNode(place.childNodes[index]));
  if (!isSame) place.replaceChildren(...children);
  setStale(place, false);
}

function parsed(html: string): DocumentFragment {
  return Object.assign(document.createElement("template"), { innerHTML: html }).content;
}

/** Fades all that is about the last grammar. */
export function outdate(panel: Panel): void {
  for (const element of [verdict, find("#outcome"), find("#sentences"), ...panel.slots.map((slot) => slot.element)]) setStale(element, true);
  for (const buttons of document.querySelectorAll(".fixes")) buttons.remove();
}

export function showStopped(): void {
  if (verdict.inert) put(verdict, [make("p", "verdict fails", "Stopped before a verdict. Any change starts again.")]);
}

/** Gives the marks in the grammar, or nothing if there is no verdict. */
export async function judge(page: Page, ask: Ask): Promise<Mark[] | undefined> {
  if (page.state.grammar.trim() === "") {
    put(verdict, [make("p", "verdict", "Write a grammar, open a file, or choose an example.")]);
    page.editor.underline([]);
    return undefined;
  }
  const marks: Mark[] = [];
  try {
    const reading = await ask({ kind: "read" });
    page.editor.highlight(reading.notation, reading.rules);
    marks.push(...reading.marks);
    const { html, marks: more, isConverted } = await ask({ kind: "verdict" });
    const conversion = make("p", "hint", "This method needs BNF, so the grammar is converted. Rewrite › Convert to BNF shows the result.");
    put(verdict, [...parsed(html).children, ...(isConverted ? [conversion] : [])]);
    marks.push(...more);
    page.editor.underline(marks);
    return marks;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const [first, ...others] = error.message.replace(/^error\[.*?\]: /, "").split("\n");
    put(verdict, [make("p", "verdict fails", `No verdict: ${first}`), ...(others.length > 0 ? [make("pre", "scroll", others.join("\n"))] : [])]);
    page.editor.underline([...marks, ...error.marks]);
    return undefined;
  }
}

/** Everything after the verdict. A part that fails says so in its own place. */
export async function elaborate(page: Page, ask: Ask, marks: Mark[]): Promise<void> {
  // They are asked for at once, so that the worker need not wait while the page shows each.
  await Promise.all(page.panel.slots.map((slot) => fill(page, ask, slot)));
  await orSay(find("#outcome"), () => showOutcome(page, ask));
  await offerFixes(page, ask, marks);
  await orSay(find("#sentences"), () => offerSentences(page, ask));
}

function partOf({ state, panel }: Page, topic: string): Part {
  return topic === "parse" ? { input: state.input, pure: state.stack === "pure" } : { topic, aspect: state.shape || panel.shape() };
}

/** What each slot shows now. */
const parts = new WeakMap<Slot, Part>();

async function fill(page: Page, ask: Ask, slot: Slot): Promise<void> {
  const part = partOf(page, slot.topic);
  if (JSON.stringify(part) !== JSON.stringify(parts.get(slot))) setStale(slot.element, true);
  try {
    if (slot.topic === "lesson") return await showLesson(page.state, ask, slot);
    const { html } = await ask({ kind: "section", part });
    parts.set(slot, part);
    if (!slot.show(html)) return;
    offerDownloads(slot.element, () => stem(page.state.name), async (number, frame, format) => {
      const picture = await page.ask({ kind: "picture", part: parts.get(slot) ?? part, number, frame, format, theme: page.state.theme });
      return picture.text;
    });
  } catch (error) {
    if (isAbort(error)) throw error;
    slot.fail(messageOf(error));
  }
}

async function orSay(place: HTMLElement, work: () => Promise<Node[]>): Promise<void> {
  try {
    put(place, await work());
  } catch (error) {
    if (isAbort(error)) throw error;
    put(place, [make("p", "hint", messageOf(error))]);
  }
}

async function showOutcome(page: Page, ask: Ask): Promise<Node[]> {
  if (page.state.input === "" && page.state.tab !== "parse") return [];
  const { html } = await ask({ kind: "section", part: partOf(page, "parse") });
  // Only the beginning is parsed, since the rest can be long.
  const outcome = parsed(html.slice(0, html.indexOf("</p>"))).querySelector(".outcome");
  return outcome ? [outcome] : [];
}

async function offerSentences(page: Page, ask: Ask): Promise<Node[]> {
  const { texts } = await ask({ kind: "sentences", seed: page.seed });
  const shown = (text: string): string => text.replace(/\r?\n/g, "↵").replace(/^ +$/, (spaces) => "␣".repeat(spaces.length)) || "ε";
  return texts.map((input) => Object.assign(button(shown(input), () => page.change({ input, tab: "parse" })), { title: input }));
}

/** Each checked fix is a button, both under its cause and at its underlines. */
async function offerFixes(page: Page, ask: Ask, marks: Mark[]): Promise<void> {
  const { causes } = await ask({ kind: "fixes" });
  const text = page.state.grammar;
  const action = ({ title, edits }: Fix): Action & { apply: () => void } => ({
    name: edits ? `Apply fix: ${title}` : "Apply fixes, rewriting in the native notation",
    apply: () =>
      attempt(async () => {
        if (page.state.grammar !== text) throw new Error("The grammar has changed since this fix was checked.");
        if (edits) page.editor.apply(edits);
        else page.rewrite("fix");
      }),
  });
  // Rewriting applies the first fix of each cause, so another fix is offered only if it has edits.
  const canApply = (fix: Fix, index: number): boolean => index === 0 || Boolean(fix.edits);
  const actions = causes.map((fixes) => fixes.filter(canApply).map(action));
  if (actions.every((ofCause) => ofCause.length === 0)) return;
  page.editor.underline(marks, (cause) => actions[cause]);
  for (const [cause, article] of document.querySelectorAll("#conflicts article").entries()) {
    if (actions[cause].length === 0 || article.querySelector(".fixes")) continue;
    const buttons = make("div", "fixes");
    buttons.append(...actions[cause].map(({ name, apply }) => button(name, apply)));
    article.querySelector("h3")?.after(buttons);
  }
}
