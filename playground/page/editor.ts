// The editor of the grammar: its text, underlines and history.

import { defaultKeymap, history, historyKeymap, invertedEffects, isolateHistory, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Action, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder, tooltips, type ViewUpdate } from "@codemirror/view";

import { colours, language } from "./highlight";
import type { Fix, Mark, Position, Range } from "./protocol";
import type { Document } from "./state";

/** Opening a grammar is a step of the history, so that undoing it brings back the last one with its options. */
const opened = StateEffect.define<{ before: Document; after: Document }>();
const reopening = invertedEffects.of((transaction) =>
  transaction.effects.flatMap((effect) => (effect.is(opened) ? opened.of({ before: effect.value.after, after: effect.value.before }) : [])),
);

const lit = StateEffect.define<DecorationSet>();
const lighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, transaction) => transaction.effects.find((effect) => effect.is(lit))?.value ?? (transaction.docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private highlightedAs = "";

  /** `onChange` gets the fields that have changed. */
  constructor(parent: HTMLElement, text: string, onChange: (fields: Partial<Document>) => void) {
    const report = (update: ViewUpdate): void => {
      const opening = update.transactions.flatMap((transaction) => transaction.effects).findLast((effect) => effect.is(opened));
      if (update.docChanged || opening) onChange({ ...opening?.value.after, grammar: update.state.doc.toString() });
    };
    const extensions = [
      [lineNumbers(), highlightSpecialChars(), bracketMatching(), EditorView.lineWrapping, placeholder("S -> a S b | ε ;")],
      [history(), reopening, lighting, colours, this.language.of([]), tooltips({ position: "fixed" })],
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Grammar" }),
      // A file that is dropped replaces the grammar, and is not put into it.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(report),
    ];
    this.view = new EditorView({ parent, doc: text, extensions });
  }

  /** With `\n` for every line break. */
  text(): string {
    return this.view.state.doc.toString();
  }

  open(before: Document, after: Document): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: after.grammar };
    const effects = opened.of({ before, after });
    this.view.dispatch({ changes, effects, selection: { anchor: 0 }, scrollIntoView: true, annotations: isolateHistory.of("full") });
    this.underline([]);
  }

  apply(edits: NonNullable<Fix["edits"]>): void {
    const changes = edits.map(({ range, text }) => ({ ...this.offsets(range), insert: text }));
    this.view.dispatch({ changes, selection: { anchor: changes[0].from }, scrollIntoView: true, annotations: isolateHistory.of("full") });
    // On a phone that would bring up the keyboard.
    if (matchMedia("(pointer: fine)").matches) this.view.focus();
  }

  undo(): boolean {
    return undo(this.view);
  }

  highlight(notation: string, rules: string[]): void {
    const key = JSON.stringify([notation, rules]);
    if (key === this.highlightedAs) return;
    this.highlightedAs = key;
    this.view.dispatch({ effects: this.language.reconfigure(language(notation, rules)) });
  }

  underline(marks: Mark[], actions: (cause: number) => Action[] = () => []): void {
    const diagnostics = marks.map(({ range, severity, message, cause }) => ({
      ...this.offsets(range),
      severity,
      message,
      actions: cause === null ? [] : actions(cause),
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Lights up some places until the next edit. */
  light(ranges: Range[]): void {
    const places = ranges.map((range) => this.offsets(range)).filter(({ from, to }) => from < to);
    const marks = places.map(({ from, to }) => Decoration.mark({ class: "cm-lit" }).range(from, to));
    this.view.dispatch({ effects: lit.of(Decoration.set(marks, true)) });
    // Only the editor scrolls, and not the page, where the user is looking at a picture.
    const { scrollDOM } = this.view;
    if (places.length > 0) scrollDOM.scrollTop = this.view.lineBlockAt(places[0].from).top - scrollDOM.clientHeight / 2;
  }

  private offsets(range: Range): { from: number; to: number } {
    return { from: this.offset(range.from), to: this.offset(range.to) };
  }

  private offset([number, column]: Position): number {
    const { doc } = this.view.state;
    if (number > doc.lines) return doc.length;
    const line = doc.line(number);
    // The library does not count a byte-order mark.
    let at = number === 1 && line.text.startsWith("\uFEFF") ? 1 : 0;
    for (let passed = 1; passed < column && at < line.length; passed++) at += (line.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
    return line.from + at;
  }
}
