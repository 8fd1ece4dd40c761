import { showValue } from "../../cast/format-value.js";
import { constantArgument } from "../../text/run.js";
import { BINARY, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { type Compute, failing, withConstants } from "../string/kernel.js";
import { withMethod } from "./method.js";

const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

function base64Encoder(padding: string): Compute {
  return withConstants({ kernel: "encodeBase64", returns: UTF8 }, () => [
    constantArgument(BASE64_DIGITS + padding),
  ]);
}

export const encode = withMethod("encode", UTF8, {
  hex: withConstants({ kernel: "encodeHex", returns: UTF8 }, () => []),
  base64: base64Encoder(""),
  base64pad: base64Encoder("="),
});

function unreadable(encoding: string): Compute {
  return failing(
    (bytes: Uint8Array) =>
      `decode cannot read ${showValue(UTF8, Buffer.from(bytes).toString())} as ${encoding}.`,
  );
}

const base64Decoder = withConstants(
  { kernel: "decodeBase64", returns: BINARY, fallback: unreadable("base64") },
  () => {
    const values = new Uint8Array(256).fill(64);
    Buffer.from(BASE64_DIGITS).forEach((digit, value) => (values[digit] = value));
    return [constantArgument(values)];
  },
);

export const decode: ScalarFunction = {
  ...withMethod("decode", BINARY, {
    hex: withConstants(
      { kernel: "decodeHex", returns: BINARY, fallback: unreadable("hex") },
      () => [],
    ),
    base64: base64Decoder,
    base64pad: base64Decoder,
  }),
  needsGuard: true,
};
