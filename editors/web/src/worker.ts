/** Runs gsac off the page's thread. The first message is the module, and each later one a request. */
import type { Reply } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

let instance: Promise<WebAssembly.Instance> | undefined;

function buffer(gsac: Exports, length: number): Uint8Array {
  // The call may grow the memory, which replaces `memory.buffer`.
  const start = gsac.buffer(length) >>> 0;
  return new Uint8Array(gsac.memory.buffer, start, length);
}

async function answer(request: string): Promise<Reply> {
  try {
    const gsac = (await instance)?.exports as unknown as Exports;
    const bytes = new TextEncoder().encode(request);
    buffer(gsac, bytes.length).set(bytes);
    return JSON.parse(new TextDecoder().decode(buffer(gsac, gsac.answer()))) as Reply;
  } catch (error) {
    const advice = "The source may be too large for a browser; try the gsac command.";
    return { error: `gsac stopped (${String(error)}). ${advice}`, hasCrashed: true };
  }
}

self.addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data === "string") {
    void answer(data).then((reply) => self.postMessage(reply));
  } else {
    instance = WebAssembly.instantiate(data);
  }
});
