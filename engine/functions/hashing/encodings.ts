import { ExecutionError } from "../../errors.js";
import { BINARY, UTF8 } from "../../types/data-type.js";
import { showValue } from "../../cast/format-value.js";
import type { ScalarFunction } from "../definition.js";
import type { Entry, Step } from "../string/entrywise.js";
import { withMethod } from "./method.js";

function spell({ bytes, start, end }: Entry, encoding: BufferEncoding): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString(encoding);
}

export const encode = withMethod("encode", UTF8, {
  hex: () => (entry) => entry.write(spell(entry, "hex")),
  base64: () => (entry) => entry.write(spell(entry, "base64").replace(/==?$/, "")),
  base64pad: () => (entry) => entry.write(spell(entry, "base64")),
});

/** Node skips what it cannot read, so text is good only if encoding its bytes gives it back. */
function decoder(encoding: "hex" | "base64"): Step {
  return (entry) => {
    const text = spell(entry, "utf8");
    const bytes = Buffer.from(text, encoding);
    const again = bytes.toString(encoding);
    const good =
      encoding === "hex"
        ? again === text.toLowerCase()
        : again.startsWith(text) && /^=*$/.test(again.slice(text.length));
    if (good) return entry.writeBytes(bytes);
    throw new ExecutionError(`decode cannot read ${showValue(UTF8, text)} as ${encoding}.`);
  };
}

export const decode: ScalarFunction = {
  ...withMethod("decode", BINARY, {
    hex: () => decoder("hex"),
    base64: () => decoder("base64"),
    base64pad: () => decoder("base64"),
  }),
  needsGuard: true,
};
