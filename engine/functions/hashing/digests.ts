import type * as Crypto from "node:crypto";
import { createRequire } from "node:module";
import type * as Blake3 from "@noble/hashes/blake3.js";
import { BINARY, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { BYTES } from "../signature.js";
import { type Step, stringFunction } from "../string/entrywise.js";
import { withMethod } from "./method.js";

const load = createRequire(import.meta.url);

function nodeHash(algorithm: string): Step {
  const { hash }: typeof Crypto = load("node:crypto");
  return (entry) => entry.writeBytes(hash(algorithm, entry.view(), "buffer"));
}

const METHODS = {
  md5: () => nodeHash("md5"),
  sha224: () => nodeHash("sha224"),
  sha256: () => nodeHash("sha256"),
  sha384: () => nodeHash("sha384"),
  sha512: () => nodeHash("sha512"),
  blake2s: () => nodeHash("blake2s256"),
  blake2b: () => nodeHash("blake2b512"),
  blake3(): Step {
    const { blake3 }: typeof Blake3 = load("@noble/hashes/blake3.js");
    return (entry) => entry.writeBytes(blake3(entry.view()));
  },
};

export const digest = withMethod("digest", BINARY, METHODS);

function sha(name: keyof typeof METHODS): ScalarFunction {
  return stringFunction(name, [BYTES], BINARY, METHODS[name]);
}

export const md5 = stringFunction("md5", [BYTES], UTF8, () => {
  const { hash }: typeof Crypto = load("node:crypto");
  return (entry) => entry.write(hash("md5", entry.view()));
});

export const sha224 = sha("sha224");
export const sha256 = sha("sha256");
export const sha384 = sha("sha384");
export const sha512 = sha("sha512");
