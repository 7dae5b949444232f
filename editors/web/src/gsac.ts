/** Asks gsac, which runs in a worker. */
import type { Questions, Reply, Source } from "./protocol";

/** The answer is no longer wanted, since the text or a choice has changed. */
export class Cancelled extends Error {}

const module = fetch("gsac.wasm").then(async (file) =>
  WebAssembly.compile(await file.arrayBuffer()),
);

/** One worker, which answers in order. Slow work gets one of its own, so that it holds up nothing. */
export class Gsac {
  private worker: Worker | undefined;
  private waiting: ((reply: Reply | undefined) => void)[] = [];

  /** It fails with a sentence for the user, or with {@link Cancelled}. */
  async ask<Type extends keyof Questions>(
    source: Source,
    type: Type,
    details: Questions[Type][0],
  ): Promise<Questions[Type][1]> {
    const compiled = await module;
    const worker = (this.worker ??= this.start(compiled));
    // Half a surrogate pair is not valid in UTF-8. Its replacement is as long.
    const wellFormed = { ...source, text: source.text.toWellFormed() };
    worker.postMessage(JSON.stringify({ source: wellFormed, question: { type, ...details } }));
    const reply = await new Promise<Reply | undefined>((resolve) => this.waiting.push(resolve));
    if (reply === undefined) {
      throw new Cancelled();
    }
    if ("error" in reply) {
      throw new Error(reply.error);
    }
    return reply.answer as Questions[Type][1];
  }

  /** WebAssembly cannot be interrupted, so a busy worker is ended, and the next request starts one. */
  cancel(): void {
    if (this.waiting.length > 0) {
      this.stop();
    }
  }

  private stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const resolve of this.waiting.splice(0)) {
      resolve(undefined);
    }
  }

  private start(compiled: WebAssembly.Module): Worker {
    const worker = new Worker("worker.js");
    worker.postMessage(compiled);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) {
        this.waiting.shift()?.(data);
        if ("hasCrashed" in data) {
          this.stop();
        }
      }
    });
    return worker;
  }
}
