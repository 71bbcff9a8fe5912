// The page: one state, and a new round of work whenever it changes.

import * as controls from "./controls";
import { attempt, find, isAbort, menu, messageOf, notify } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { download, receiveFiles, stem } from "./files";
import { Panel } from "./panel";
import type { Ask, Setup } from "./protocol";
import { elaborate, judge, outdate, type Page, showStopped } from "./round";
import { type Document, documentOf, fromAddress, Keeper, newDocument, newState, setupOf, type State, stored } from "./state";

const FIRST_EXAMPLE = "parens.ebnf";
/** A grammar whose verdict takes long waits for a pause in the typing, of at most this many milliseconds. */
const LONGEST_PAUSE = 400;
const QUICK_VERDICT = 250;

const bundle: { worker: string; decoder: string; examples: Record<string, string> } = JSON.parse(find("#bundle").textContent);
const engine = new Engine(bundle.worker, { library: find("#engine").textContent, decoder: bundle.decoder });

class Playground implements Page {
  readonly editor: Editor;
  readonly panel = new Panel((tab) => this.change({ tab }));
  readonly keeper = new Keeper(() => this.state);
  seed: number | null = null;
  private setup: Setup;
  /** One ends with the setup, and the other with any change. */
  private ofSetup = new AbortController();
  private ofRound = new AbortController();
  /** How long the last verdict took, or had taken when it was given up. */
  private verdictTime = 0;

  constructor(public state: State) {
    this.editor = new Editor(find("#editor"), state.grammar, (fields) => this.change(fields));
    this.state.grammar = this.editor.text();
    this.setup = setupOf(this.state);
  }

  get ask(): Ask {
    return engine.about(this.setup, this.ofSetup.signal);
  }

  change(fields: Partial<State>): void {
    this.state = { ...this.state, ...fields };
    controls.display(this.state);
    this.panel.arrange(this.state);
    this.keeper.changed();
    const setup = setupOf(this.state);
    const isOther = JSON.stringify(setup) !== JSON.stringify(this.setup);
    if (isOther) {
      this.setup = setup;
      this.seed = null;
      this.ofSetup.abort();
      this.ofSetup = new AbortController();
      outdate(this.panel);
    }
    this.ofRound.abort();
    this.ofRound = new AbortController();
    const pause = isOther && this.verdictTime > QUICK_VERDICT ? Math.min(this.verdictTime, LONGEST_PAUSE) : 0;
    const { signal } = this.ofRound;
    document.body.ariaBusy = "true";
    setTimeout(() => signal.aborted || void this.round(signal, isOther), pause);
  }

  private async round(signal: AbortSignal, isTimed: boolean): Promise<void> {
    const [ask, began] = [engine.about(this.setup, signal), performance.now()];
    try {
      const marks = await judge(this, ask).finally(() => isTimed && (this.verdictTime = performance.now() - began));
      if (marks) await elaborate(this, ask, marks);
    } catch (error) {
      if (!isAbort(error)) notify(messageOf(error));
    }
    if (!signal.aborted) document.body.ariaBusy = "false";
  }

  stop(): void {
    this.ofRound.abort();
    document.body.ariaBusy = "false";
    showStopped();
  }

  /** It can be undone, so no text is lost. */
  open(document: Document, others: Partial<State> = { input: "" }): void {
    this.verdictTime = 0;
    this.editor.open(documentOf(this.state), document);
    this.change(others);
  }

  follow(link: State): void {
    const known = controls.checked(link);
    this.open(documentOf(known), {});
    this.change({ ...known, grammar: this.editor.text() });
  }

  rewrite(how: string): void {
    attempt(async () => {
      const { text } = await this.ask({ kind: "rewrite", how });
      this.open(newDocument({ grammar: text, name: stem(this.state.name) }), {});
      notify("The grammar is rewritten in the native notation, without its comments. Undo brings it back.");
    });
  }
}

function example(name: string): Document {
  return newDocument({ name, grammar: bundle.examples[name] });
}

/** A link comes before the last visit, unless it is only what the address held then. */
function start(): Playground {
  const last = stored();
  const link = location.hash === last?.hash ? undefined : fromAddress(location.hash);
  const page = new Playground(controls.checked(last?.state ?? link ?? newState(example(FIRST_EXAMPLE))));
  if (last && link) page.follow(link);
  else page.change({});
  return page;
}

const page = start();
controls.listen(() => page.state, (fields) => page.change(fields));
receiveFiles((document) => page.open(document));

const examples = find<HTMLSelectElement>("#examples");
examples.append(...Object.keys(bundle.examples).map((name) => new Option(stem(name), name)));
menu(examples, (name) => page.open(example(name)));
menu(find("#rewrite"), (how) => page.rewrite(how));

find("#stop").addEventListener("click", () => page.stop());
find("#undo").addEventListener("click", () => page.editor.undo() || notify("There is nothing to undo."));
find("#others").addEventListener("click", () => {
  page.seed = (page.seed ?? -1) + 1;
  page.change({});
});
find("#save").addEventListener("click", () => {
  const { name, grammar } = page.state;
  download(name.includes(".") ? name : `${name}.ebnf`, new Blob([grammar], { type: "application/octet-stream" }));
});
find("#share").addEventListener("click", () =>
  attempt(async () => {
    if (!page.keeper.flush()) throw new Error("This grammar is too long for a link. Save it as a file instead.");
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is copied. It holds the grammar, the input and the options.");
    } catch {
      notify("Copy the link from the address bar. It holds the grammar, the input and the options.");
    }
  }),
);

addEventListener("hashchange", () => {
  page.keeper.followed();
  const link = fromAddress(location.hash);
  if (link) page.follow(link);
  else page.keeper.changed();
});
document.addEventListener("elr-state", (event) =>
  attempt(async () => {
    const { ranges } = await page.ask({ kind: "places", state: (event as CustomEvent<number>).detail });
    page.editor.light(ranges);
  }),
);
