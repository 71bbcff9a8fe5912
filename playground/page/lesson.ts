// The tab for courses: its form, and the document that the form asks for.

import { attempt, button, find, make } from "./dom";
import { download, stem } from "./files";
import type { Slot } from "./panel";
import type { Ask, Lesson } from "./protocol";
import type { Field, State } from "./state";

const DOWNLOADS = [["Text", "text", "txt"], ["Markdown", "markdown", "md"], ["LaTeX", "latex", "tex"]];

/** The fields that a lesson takes, as its entry in the menu lists them. */
function fieldsOf(lesson: string): string[] {
  const entries = [...find<HTMLSelectElement>('[data-field="lesson"]').options];
  return entries.find((entry) => entry.value === lesson)?.dataset.takes?.split(" ") ?? [];
}

export function takesInput(state: State): boolean {
  return state.tab === "exercises" && fieldsOf(state.lesson).includes("input");
}

export function displayForm(state: State): void {
  const [form, fields] = [find("#lesson"), fieldsOf(state.lesson)];
  form.hidden = state.tab !== "exercises";
  for (const label of form.querySelectorAll<HTMLElement>("[data-for]")) label.hidden = !fields.includes(label.dataset.for ?? "");
}

function lessonOf(state: State, format: string): Lesson {
  const value = (field: Field): string => (fieldsOf(state.lesson).includes(field) ? state[field] : "");
  const text = value("answer") + value("prefix") + value("input");
  return { name: state.lesson, text, blank: value("blank") !== "", useless: value("useless") !== "", format };
}

export async function showLesson(state: State, ask: Ask, slot: Slot): Promise<void> {
  if (fieldsOf(state.lesson).includes("answer") && state.answer.trim() === "") {
    slot.show("");
    return;
  }
  const { text, notes } = await ask({ kind: "lesson", lesson: lessonOf(state, "html") });
  slot.show(`<section>${text}</section>`);
  const buttons = Object.assign(make("div", "save"), { role: "group", ariaLabel: "Download" });
  for (const [label, format, extension] of DOWNLOADS) {
    const save = async (): Promise<void> => {
      const written = await ask({ kind: "lesson", lesson: lessonOf(state, format) });
      download(`${stem(state.name)}-${state.lesson}.${extension}`, new Blob([written.text], { type: "text/plain" }));
    };
    buttons.append(button(label, () => attempt(save)));
  }
  for (const old of slot.element.querySelectorAll(":scope > :not(section)")) old.remove();
  slot.element.prepend(buttons, ...(notes ? [make("pre", "scroll", notes)] : []));
}
