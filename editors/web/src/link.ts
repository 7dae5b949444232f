/** A link that holds a text. It stands in the fragment, which a browser sends to no server. */

/** A short link can unpack to gigabytes. */
export const mostBytes = 4 << 20;

export async function linkTo(stem: string, text: string): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const safe = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const link = new URL(location.href);
  link.hash = new URLSearchParams({ name: stem, text: safe }).toString();
  return link.href;
}

/** Undefined if the fragment holds no text. */
export async function readLink(hash: string): Promise<{ stem: string; text: string } | undefined> {
  const fields = new URLSearchParams(hash.slice(1));
  const safe = fields.get("text");
  if (safe === null) {
    return undefined;
  }
  try {
    const binary = atob(safe.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (digit) => digit.charCodeAt(0))]).stream();
    const unpacked = packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited());
    return { stem: fields.get("name") ?? "shared", text: await new Response(unpacked).text() };
  } catch {
    throw new Error("This link is cut short, damaged or too large, so it was not opened.");
  }
}

function limited(): TransformStream<Uint8Array, Uint8Array> {
  let length = 0;
  return new TransformStream({
    transform(chunk, output): void {
      length += chunk.length;
      if (length > mostBytes) {
        throw new RangeError("too long");
      }
      output.enqueue(chunk);
    },
  });
}
