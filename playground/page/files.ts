// Files that come in, and files that go out.

import { attempt, find } from "./dom";
import { type Document, newDocument } from "./state";

/** The library's limit for a grammar. */
const LARGEST_FILE = 8_000_000;

/** As the library decodes a file: UTF-16 by its mark, or else UTF-8, or else Windows-1252. */
async function textOf(file: File): Promise<string> {
  if (file.size > LARGEST_FILE) throw new Error(`${file.name} is over the limit of ${LARGEST_FILE.toLocaleString("en")} bytes in a grammar file.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Of several files, the grammar is one that no other names, such as an ANTLR parser beside its lexer. */
async function documentOf(files: File[]): Promise<Document> {
  const read = await Promise.all(files.map(async (file) => ({ name: file.name, text: await textOf(file) })));
  const imports = (text: string, name: string): boolean =>
    (text.match(/(tokenVocab|import)\b.*/g) ?? []).some((line) => line.split(/[^\w-]+/).includes(stem(name)));
  const main = read.find((file) => !read.some((other) => other !== file && imports(other.text, file.name))) ?? read[0];
  const others = read.filter((file) => file !== main).map(({ name, text }) => [name, text]);
  return newDocument({ name: main.name, grammar: main.text, beside: others.length > 0 ? JSON.stringify(Object.fromEntries(others)) : "" });
}

export function stem(name: string): string {
  return name.replace(/(?<=.)\.[^.]*$/, "");
}

/** Lets files be chosen or dropped. */
export function receiveFiles(open: (document: Document) => void): void {
  const take = (list: FileList | null | undefined): void => {
    const files = [...(list ?? [])];
    if (files.length > 0) attempt(async () => open(await documentOf(files)));
  };
  const chooser = find<HTMLInputElement>("#files");
  find("#open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    take(chooser.files);
    chooser.value = "";
  });
  for (const name of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", name === "dragover");
      if (name === "drop") take(event.dataTransfer.files);
    });
  }
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
