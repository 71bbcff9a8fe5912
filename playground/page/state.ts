// All that the user has chosen, and its two homes: the address and the browser's storage.

import { notify } from "./dom";
import type { Setup } from "./protocol";

/** What goes with a grammar, and is set anew when another is opened. */
const DOCUMENT = { grammar: "", name: "grammar", beside: "", side: "", notation: "", start: "", tokens: "", symbols: "", lexer: "" };
const LESSON = { lesson: "machines", answer: "", prefix: "", blank: "", useless: "" };
/** The names are those of the address, and links rely on them. */
const DEFAULTS = { ...DOCUMENT, ...LESSON, method: "elr1", lookahead: "1", pilot: "", all: "", input: "", stack: "", tab: "overview", shape: "", theme: "" };

export type Document = typeof DOCUMENT;
export type State = typeof DEFAULTS;
export type Field = keyof State;

const STORAGE = "elr-playground";
/** Browsers refuse longer addresses, and too frequent changes of them. */
const LONGEST_ADDRESS = 1_000_000;
const ADDRESS_DELAY = 350;

export function newDocument(fields: Partial<Document>): Document {
  return { ...DOCUMENT, ...fields };
}

export function documentOf(state: State): Document {
  return Object.fromEntries(Object.keys(DOCUMENT).map((field) => [field, state[field as Field]])) as Document;
}

export function newState(fields: Partial<State>): State {
  return { ...DEFAULTS, ...fields };
}

export function isDefault(state: State, field: Field): boolean {
  return state[field] === DEFAULTS[field];
}

export function takesLookahead(state: State): boolean {
  return state.method === "elr1" || state.method === "ell1";
}

export function setupOf(state: State): Setup {
  const { grammar, side, notation, start, tokens, symbols, lexer, method, pilot } = state;
  const lookahead = takesLookahead(state) ? Number(state.lookahead) : 1;
  const [name, beside, all] = [state.name || DEFAULTS.name, filesBeside(state), state.all !== ""];
  return { name, text: grammar, beside, side, notation, start, tokens, symbols, lexer, method, lookahead, pilot, all };
}

export function filesBeside(state: State): [string, string][] {
  const isFile = (entry: [string, unknown]): entry is [string, string] => typeof entry[1] === "string";
  try {
    return Object.entries(JSON.parse(state.beside || "{}")).filter(isFile);
  } catch {
    return [];
  }
}

/** A `+` is itself, and so is a `%` that begins no code, as in `%left`. */
function decode(text: string): string {
  const bytes = (run: string): Uint8Array => Uint8Array.from(run.slice(1).split("%"), (digits) => parseInt(digits, 16));
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes(run)));
}

/** Programs that find links in text stop at brackets and quotes. */
function encode(text: string): string {
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[()'*!]/g, escape);
}

/** Nothing unless it has a grammar. */
export function fromAddress(hash: string): State | undefined {
  const fields: Partial<State> = {};
  for (const pair of hash.slice(1).split("&")) {
    const [name, ...value] = pair.split("=");
    if (Object.hasOwn(DEFAULTS, name)) fields[name as Field] = decode(value.join("="));
  }
  return fields.grammar === undefined ? undefined : newState(fields);
}

function toAddress(state: State): string {
  const fields = (Object.keys(DEFAULTS) as Field[]).filter((field) => field === "grammar" || !isDefault(state, field));
  const address = `#${fields.map((field) => `${field}=${encode(state[field])}`).join("&")}`;
  return address.length > LONGEST_ADDRESS ? "" : address;
}

/** The state of the last visit, and the address then, which may have lagged behind it. */
export function stored(): { state: State; hash: string } | undefined {
  try {
    const { state, hash } = JSON.parse(localStorage.getItem(STORAGE) ?? "");
    const known = Object.keys(DEFAULTS).filter((field) => typeof state[field] === "string");
    return { state: newState(Object.fromEntries(known.map((field) => [field, state[field]]))), hash };
  } catch {
    return undefined;
  }
}

/** Keeps the address and the storage in step with the state. */
export class Keeper {
  private timer?: ReturnType<typeof setTimeout>;
  /** The address that this page last read or wrote. Any other is a link that is about to be followed. */
  private hash = location.hash;

  constructor(private readonly state: () => State) {
    addEventListener("pagehide", () => this.timer !== undefined && this.store());
  }

  changed(): void {
    this.timer ??= setTimeout(() => this.flush(), ADDRESS_DELAY);
  }

  followed(): void {
    this.hash = location.hash;
  }

  /** Gives whether the address holds the state. */
  flush(): boolean {
    clearTimeout(this.timer);
    this.timer = undefined;
    const address = toAddress(this.state());
    if (location.hash === this.hash) {
      history.replaceState(null, "", location.href.split("#")[0] + address);
      this.hash = location.hash;
    }
    if (!this.store() && !address) notify("This text is too large for the browser to keep. Save it before you leave.");
    return address !== "";
  }

  private store(): boolean {
    try {
      localStorage.setItem(STORAGE, JSON.stringify({ state: this.state(), hash: this.hash }));
      return true;
    } catch {
      return false;
    }
  }
}
