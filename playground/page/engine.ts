// Runs jobs in a worker, one at a time, and stops the worker if nobody waits for its job any more.

import type { Answers, Ask, Job, Mark, Reply, Setup } from "./protocol";

/** How many milliseconds a job that was given up has to end in, or to be asked for again. */
const GRACE = 80;
const MOST_KEPT = 40;

/** A job that could not be done: an error in the grammar, a limit, or a crash. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly marks: Mark[] = [],
  ) {
    super(message);
  }
}

interface Task {
  setup: Setup;
  job: Job;
  key: string;
  waiting: Set<(reply: Reply) => void>;
}

/** The library is in the page as gzip in base64. */
export async function compile(packed: string): Promise<WebAssembly.Module> {
  const binary = atob(packed);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

export class Engine {
  private readonly address: string;
  private worker?: Worker;
  /** It is started ahead, so that replacing the other takes no time. */
  private spare?: Worker;
  private running?: Task;
  private readonly queue: Task[] = [];
  private readonly kept = new WeakMap<Setup, Map<string, Reply>>();

  constructor(
    private readonly library: Promise<WebAssembly.Module>,
    script: string,
  ) {
    this.address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  }

  /** Once the signal aborts, every question fails with its reason. */
  about(setup: Setup, signal: AbortSignal): Ask {
    return async <J extends Job>(job: J): Promise<Answers[J["kind"]]> => {
      signal.throwIfAborted();
      const key = JSON.stringify(job);
      const reply = this.kept.get(setup)?.get(key) ?? (await this.run(setup, job, key, signal));
      signal.throwIfAborted();
      if ("crash" in reply) throw new Refusal(`The analysis stopped: ${reply.crash}.\nYour text is safe.`);
      if ("error" in reply) throw new Refusal(reply.error, reply.marks);
      return reply as Answers[J["kind"]];
    };
  }

  private run(setup: Setup, job: Job, key: string, signal: AbortSignal): Promise<Reply> {
    const same = [this.running, ...this.queue].find((task) => task?.setup === setup && task.key === key);
    const task: Task = same ?? { setup, job, key, waiting: new Set() };
    if (!same) this.queue.push(task);
    return new Promise((resolve, reject) => {
      const finish = (reply: Reply): void => {
        signal.removeEventListener("abort", giveUp);
        resolve(reply);
      };
      const giveUp = (): void => {
        task.waiting.delete(finish);
        reject(signal.reason);
        setTimeout(() => this.stopIfUnwanted(task), GRACE);
      };
      signal.addEventListener("abort", giveUp);
      task.waiting.add(finish);
      void this.next();
    });
  }

  private async next(): Promise<void> {
    if (this.running) return;
    do this.running = this.queue.shift();
    while (this.running?.waiting.size === 0);
    const task = this.running;
    if (!task) return;
    try {
      const library = await this.library;
      if (this.running !== task) return;
      this.worker ??= this.start(library);
      this.worker.postMessage({ setup: task.setup, job: task.job });
      this.spare ??= this.start(library);
    } catch (error) {
      if (this.running === task) this.finish({ crash: `this browser cannot run it (${String(error)})` });
    }
  }

  private start(library: WebAssembly.Module): Worker {
    const worker = new Worker(this.address);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.worker && this.finish(data);
    worker.onerror = (event) => {
      if (worker === this.spare) this.spare = undefined;
      if (worker === this.worker) this.finish({ crash: event.message || "its worker failed" });
    };
    worker.postMessage(library);
    return worker;
  }

  private finish(reply: Reply): void {
    const task = this.running;
    this.running = undefined;
    if ("crash" in reply) this.replaceWorker();
    if (task) {
      this.keep(task, reply);
      for (const finish of task.waiting) finish(reply);
    }
    void this.next();
  }

  private keep({ setup, key }: Task, reply: Reply): void {
    const replies = this.kept.get(setup) ?? new Map<string, Reply>();
    this.kept.set(setup, replies.set(key, reply));
    const [oldest] = replies.keys();
    if (replies.size > MOST_KEPT) replies.delete(oldest);
  }

  private stopIfUnwanted(task: Task): void {
    if (this.running !== task || task.waiting.size > 0) return;
    this.running = undefined;
    this.replaceWorker();
    void this.next();
  }

  private replaceWorker(): void {
    this.worker?.terminate();
    this.worker = this.spare;
    this.spare = undefined;
  }
}
