// The buttons that download a picture.

import { attempt, button, make } from "./dom";
import { download } from "./files";

/** A PNG has twice the pixels of the screen, unless that is more than a phone's canvas holds. */
const PNG_SCALE = 2;
const MOST_PIXELS = 16_000_000;
const LONGEST_SIDE = 16_000;

/** Gets the text of a picture from the library. */
export type Paint = (number: number, frame: number | null, format: "svg" | "tikz") => Promise<string>;

async function png(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(PNG_SCALE, Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height));
  const canvas = Object.assign(document.createElement("canvas"), { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) => canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The picture is too large for a PNG.")))));
}

/** Adds the buttons to each picture in an element. The names of the files begin with what `stem` gives. */
export function offerDownloads(parent: HTMLElement, stem: () => string, paint: Paint): void {
  for (const picture of parent.querySelectorAll<HTMLElement>("[data-picture]")) {
    const title = picture.querySelector("svg")?.getAttribute("aria-label") ?? "";
    const name = (): string => `${stem()}-${title.replace(/^The /, "").replace(/[^\p{L}\p{N}]+/gu, "-")}`;
    const text = (format: "svg" | "tikz"): Promise<string> => {
      // A tree that grows is saved as it stands.
      const frame = picture.closest<HTMLElement>(".stepper")?.dataset.move;
      return paint(Number(picture.dataset.picture), frame === undefined ? null : Number(frame), format);
    };
    const formats: [label: string, extension: string, content: () => Promise<Blob>][] = [
      ["SVG", "svg", async () => new Blob([await text("svg")], { type: "image/svg+xml" })],
      ["PNG", "png", async () => png(await text("svg"))],
      ["TikZ", "tex", async () => new Blob([await text("tikz")], { type: "application/x-tex" })],
    ];
    const buttons = Object.assign(make("div", "save"), { role: "group", ariaLabel: `Download: ${title}` });
    for (const [label, extension, content] of formats) {
      buttons.append(button(label, () => attempt(async () => download(`${name()}.${extension}`, await content()))));
    }
    const tools = picture.querySelector(".tools");
    if (tools) tools.prepend(buttons);
    else picture.append(buttons);
  }
}
