// Colours for a grammar. The library has said which notation it is in, and which names are rules.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

/** The signs that begin a comment, where they are not `//` and those of C. */
const COMMENTS: Record<string, string[]> = {
  native: ["#", "//", "/*"],
  mnet: ["#", "//", "/*"],
  plain: ["#", "//"],
  lines: ["#", "//"],
  bnf: ["//", "/*", "(*"],
  iso: ["(*", "//", "/*"],
  wirth: ["(*", "//", "/*"],
  menhir: ["(*", "//", "/*"],
  lark: ["//", "#"],
  pgen: ["#"],
  gbnf: ["#"],
  ply: ["#"],
  happy: ["--", "{-"],
  abnf: [";"],
};
const CLOSING: Record<string, string> = { "/*": "*/", "(*": "*)", "{-": "-}" };

const NAME = /^[\p{L}_][\p{L}\p{N}_]*/u;
/** A name may go on so in some notations, and counts as one if that makes it a rule's. */
const LONG_NAME = /^[\p{L}_][\p{L}\p{N}_]*(-[\p{L}\p{N}_]+)*['′]*/u;
const QUOTED = /^'(\\.|[^'\\])*'|^"(\\.|[^"\\])*"|^'[^']*'|^"[^"]*"/;
const PATTERN = /^\/(\\.|\[(\\.|[^\]\\])*\]|[^/\\])+\//;
const CLASS = /^\[(\\.|[^\]\\])*\]|^#x[0-9a-f]+/i;
const SIGN = /^(::=|:=|-+>|=>|[→⟶⇒|*+?:;=ελ])/;

export const colours: Extension = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
    { tag: tags.typeName, color: "var(--accent)", fontWeight: "600" },
    { tag: tags.string, color: "var(--quoted)" },
    { tag: tags.keyword, color: "var(--keyword)" },
  ]),
);

interface Place {
  /** What ends the comment that is open. */
  closing: string;
}

export function language(notation: string, ruleNames: string[]): Extension {
  const rules = new Set(ruleNames);
  const comments = COMMENTS[notation] ?? ["//", "/*"];
  const hasPatterns = notation === "native" || notation === "lark";
  const hasClasses = ["antlr", "w3c", "gbnf"].includes(notation);

  const comment = (stream: StringStream, place: Place): string => {
    if (place.closing && stream.skipTo(place.closing)) {
      stream.match(place.closing);
      place.closing = "";
    } else {
      stream.skipToEnd();
    }
    return "comment";
  };

  const name = (stream: StringStream): string | null => {
    const found = [/^<[^<>]+>/, LONG_NAME, NAME].flatMap((form) => (stream.match(form, false) as string[] | null)?.[0] ?? []);
    const rule = found.find((text) => rules.has(text) || rules.has(text.replace(/^<|>$/g, "")));
    if (rule) {
      stream.match(rule);
      return "typeName";
    }
    // On a blackboard each letter is a symbol.
    if (notation !== "plain" && stream.match(NAME)) return null;
    return rules.has(stream.next() ?? "") ? "typeName" : null;
  };

  const token = (stream: StringStream, place: Place): string | null => {
    if (place.closing) return comment(stream, place);
    const opening = comments.find((sign) => stream.match(sign));
    if (opening) {
      place.closing = CLOSING[opening] ?? "";
      return comment(stream, place);
    }
    if (stream.match(QUOTED) || (hasPatterns && stream.match(PATTERN)) || (hasClasses && stream.match(CLASS))) return "string";
    if (stream.match(/^%[\w%.-]*/) || stream.match(SIGN)) return "keyword";
    return name(stream);
  };

  const languageData = { commentTokens: { line: comments.find((sign) => !(sign in CLOSING)) } };
  return StreamLanguage.define<Place>({ startState: () => ({ closing: "" }), token, languageData });
}
