import type * as Crypto from "node:crypto";
import { createRequire } from "node:module";
import type * as Blake3 from "@noble/hashes/blake3.js";
import { rowwise } from "../../columns/rowwise.js";
import { constantArgument } from "../../text/run.js";
import { BINARY, type DataType, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { BYTES, takes } from "../signature.js";
import { type Compute, overStrings, withConstants } from "../string/kernel.js";
import { md5Constants, sha2Constants } from "./constants.js";
import { withMethod } from "./method.js";

const load = createRequire(import.meta.url);

function md5As(returns: DataType): Compute {
  return withConstants({ kernel: "md5", returns }, () =>
    [md5Constants(), +(returns === UTF8)].map(constantArgument),
  );
}

function sha2(bits: 224 | 256 | 384 | 512): Compute {
  return withConstants({ kernel: bits > 256 ? "sha512" : "sha256", returns: BINARY }, () =>
    [sha2Constants(bits), bits / 8].map(constantArgument),
  );
}

function byLibrary(open: () => (bytes: Uint8Array) => Uint8Array): Compute {
  const call = { args: [{ constant: undefined }], returns: BINARY };
  return ([column], length) => rowwise(call, open())([column], length);
}

function byNode(algorithm: string): Compute {
  return byLibrary(() => {
    const { hash }: typeof Crypto = load("node:crypto");
    return (bytes) => hash(algorithm, bytes, "buffer");
  });
}

const longBlake3 = byLibrary(() => (load("@noble/hashes/blake3.js") as typeof Blake3).blake3);

const METHODS = {
  md5: md5As(BINARY),
  sha224: sha2(224),
  sha256: sha2(256),
  sha384: sha2(384),
  sha512: sha2(512),
  blake2s: byNode("blake2s256"),
  blake2b: byNode("blake2b512"),
  blake3: withConstants({ kernel: "blake3", returns: BINARY, fallback: longBlake3 }, () => [
    constantArgument(sha2Constants(256)),
  ]),
};

export const digest = withMethod("digest", BINARY, METHODS);

function hashFunction(name: string, returns: DataType, compute: Compute): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes([BYTES], returns),
    kernel: (call) => overStrings(call, compute),
  };
}

export const md5 = hashFunction("md5", UTF8, md5As(UTF8));
export const sha224 = hashFunction("sha224", BINARY, METHODS.sha224);
export const sha256 = hashFunction("sha256", BINARY, METHODS.sha256);
export const sha384 = hashFunction("sha384", BINARY, METHODS.sha384);
export const sha512 = hashFunction("sha512", BINARY, METHODS.sha512);
