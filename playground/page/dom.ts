// Small tools for the document.

const NOTICE_TIME = 8000;
let noticeTimer: ReturnType<typeof setTimeout> | undefined;

export function find<E extends HTMLElement = HTMLElement>(selector: string): E {
  const found = document.querySelector<E>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function make<T extends keyof HTMLElementTagNameMap>(tag: T, className: string, text = ""): HTMLElementTagNameMap[T] {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function button(text: string, action: () => void): HTMLButtonElement {
  const made = make("button", "", text);
  made.addEventListener("click", action);
  return made;
}

/** A menu whose entries are actions. The arrow keys alone choose nothing, where they would change a `select`. */
export function menu(select: HTMLSelectElement, action: (value: string) => void): void {
  select.addEventListener("keydown", (event) => {
    if (!event.key.startsWith("Arrow") || !("showPicker" in select)) return;
    event.preventDefault();
    select.showPicker();
  });
  select.addEventListener("change", () => {
    const { value } = select;
    select.value = "";
    if (value) action(value);
  });
}

/** Shows a message for some seconds. */
export function notify(message: string): void {
  const notice = find("#notice");
  notice.textContent = message;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => notice.replaceChildren(), NOTICE_TIME);
}

export function isAbort(error: unknown): boolean {
  return error instanceof DOMException && error.name === "AbortError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Does something that the user asked for, and tells them if it fails. */
export function attempt(work: () => Promise<void>): void {
  work().catch((error: unknown) => isAbort(error) || notify(messageOf(error)));
}

/** What is shown about an earlier text fades, and cannot be used. */
export function setStale(element: HTMLElement, isStale: boolean): void {
  element.classList.toggle("stale", isStale);
  element.inert = isStale;
}
