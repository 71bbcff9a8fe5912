// The tabs, and the sections that each shows. The library writes those, as it does for the report.

import { button, find, make, setStale } from "./dom";
import type { State } from "./state";

/** From the library's script. */
declare function elrEnliven(parent: ParentNode): void;

const TABS = new Map([
  ["overview", { title: "Overview", topics: ["conflicts", "warnings", "pilot", "net"] }],
  ["pilot", { title: "Pilot", topics: ["pilot", "net"] }],
  ["net", { title: "Net", topics: ["net"] }],
  ["railroad", { title: "Railroad", topics: ["rules"] }],
  ["sets", { title: "Sets", topics: ["sets", "guides"] }],
  ["table", { title: "Table", topics: ["table"] }],
  ["classes", { title: "Classes", topics: ["classes"] }],
  ["parse", { title: "Parse", topics: ["parse", "pilot"] }],
  ["exercises", { title: "Exercises", topics: ["lesson"] }],
]);

/** The place of one section. */
export class Slot {
  readonly element = make("div", "");
  /** What it shows, so that the same again keeps its zoom and its move. */
  private html?: string;

  constructor(readonly topic: string) {
    this.element.dataset.slot = topic;
  }

  /** Gives whether it has changed. */
  show(html: string): boolean {
    setStale(this.element, false);
    if (html === this.html) return false;
    this.html = html;
    this.element.innerHTML = html;
    elrEnliven(this.element);
    return true;
  }

  fail(message: string): void {
    setStale(this.element, false);
    this.html = undefined;
    this.element.replaceChildren(make("pre", "prose", message));
  }
}

export class Panel {
  private readonly element = find("#panel");
  private readonly buttons = new Map<string, HTMLButtonElement>();
  private tab = "";
  slots: Slot[] = [];

  constructor(choose: (tab: string) => void) {
    const names = [...TABS.keys()];
    for (const [name, { title }] of TABS) {
      const tab = Object.assign(button(title, () => choose(name)), { id: `tab-${name}`, role: "tab" });
      tab.addEventListener("keydown", (event) => {
        const at = names.indexOf(name);
        const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
        if (next === undefined || event.altKey || event.metaKey) return;
        event.preventDefault();
        const chosen = this.buttons.get(names.at(next % names.length) ?? name);
        chosen?.focus();
        chosen?.click();
      });
      this.buttons.set(name, tab);
    }
    find("#tabs").append(...this.buttons.values());
    this.element.addEventListener("click", (event) => this.followRule(event));
  }

  /** Makes the slots that a state asks for, unless they are there. */
  arrange(state: State): void {
    const tab = TABS.has(state.tab) ? state.tab : "overview";
    const isTopDown = state.method === "ell1" || state.method === "ll1";
    // A top-down method has no pilot, though that of the same net can still be asked for.
    const topics = TABS.get(tab)?.topics.filter((topic) => topic !== "pilot" || !isTopDown || tab === "pilot") ?? [];
    if (tab === this.tab && topics.join() === this.slots.map((slot) => slot.topic).join()) return;
    this.tab = tab;
    for (const [name, tabButton] of this.buttons) Object.assign(tabButton, { ariaSelected: String(name === tab), tabIndex: name === tab ? 0 : -1 });
    this.element.setAttribute("aria-labelledby", `tab-${tab}`);
    this.slots = topics.map((topic) => new Slot(topic));
    this.element.replaceChildren(...this.slots.map((slot) => slot.element));
    find("#results").scrollTop = 0;
  }

  /** The shape that pictures are laid out for, if the user has chosen none. */
  shape(): string {
    return this.element.clientWidth < 560 ? "a4" : "16:9";
  }

  /** The address holds the state, so a link to a rule's diagram must not change it. */
  private followRule(event: MouseEvent): void {
    const link = event.target instanceof Element ? event.target.closest("a")?.getAttribute("href") : null;
    if (!link?.startsWith("#rule-")) return;
    event.preventDefault();
    this.element.querySelector(".sought")?.classList.remove("sought");
    const diagram = document.getElementById(link.slice(1));
    diagram?.classList.add("sought");
    diagram?.scrollIntoView({ block: "center" });
  }
}
