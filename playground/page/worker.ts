// The worker. Its first message is the compiled library, and it answers each later one.

import { load } from "./library.mjs";

let library: ReturnType<typeof load> | undefined;

onmessage = async ({ data }: MessageEvent<object>): Promise<void> => {
  if (!library) {
    library = load(data as WebAssembly.Module);
    return;
  }
  try {
    postMessage((await library)(data));
  } catch (error) {
    postMessage({ crash: error instanceof Error ? error.message : String(error) });
  }
};
