import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { snappyCompress, snappyDecompress } from "#engine/sources/codecs/snappy.js";
import { zstdCompress } from "#engine/sources/codecs/zstd-library.js";
import { unzstd, ZSTD_ROOM } from "#engine/sources/codecs/zstd.js";
import { Arena } from "#engine/wasm/arena.js";

const text = readFileSync(new URL("../../../LICENSE", import.meta.url));

/** Stretches of what compressors treat differently: prose, noise, few symbols, runs and counters. */
const inputs = fc
  .array(fc.tuple(fc.nat(5), fc.oneof(fc.nat(40), fc.nat(3000), fc.nat(150_000)), fc.nat()), {
    maxLength: 5,
  })
  .map((stretches) =>
    Buffer.concat(
      stretches.map(([kind, length, seed]) => {
        const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 24;
        const [period, start] = [1 + (seed % 20), seed % 999];
        const byte = [
          (i) => text[(start + i) % text.length],
          random,
          () => random() & random() & 15,
          (i) => i % period,
          (i) => (i % 8 === 0 ? random() : i % 8 === 1 ? i >> 11 : 0),
          (i) => (random() < 8 ? random() : text[i % 500]),
        ][kind];
        return new Uint8Array(length).map((_, i) => byte(i));
      }),
    ),
  );

/** Undefined where the kernel gives up. */
function ourUnzstd(frame, size) {
  const arena = Arena.acquire();
  const [at, output, room] = [arena.add(frame), arena.allocate(size), arena.allocate(ZSTD_ROOM)];
  const isDone = unzstd(arena.kernels, arena.view(at, frame.length), output, size, room);
  arena.release();
  return isDone ? Buffer.from(arena.view(output, size)) : undefined;
}

describe("the codecs in WebAssembly", () => {
  const runs = { seed: 15, numRuns: 30 };

  it("decompress what the Zstandard library compressed", () => {
    const property = fc.property(inputs, fc.constantFrom(-3, 1, 3, 9), (bytes, level) => {
      expect(ourUnzstd(zstdCompress(bytes, level), bytes.length)?.equals(bytes)).to.equal(true);
    });
    fc.assert(property, runs);
  });

  it("decompress what they compressed with Snappy", () => {
    const property = fc.property(inputs, (bytes) =>
      bytes.equals(snappyDecompress(snappyCompress(bytes).slice())),
    );
    fc.assert(property, runs);
    expect(snappyCompress(text).length).to.be.below(text.length * 0.6);
  });

  it("refuse a block that is cut short, or is not of its stated size", () => {
    const [frame, block] = [zstdCompress(text, 3).slice(), snappyCompress(text).slice()];
    for (const length of [9, 100, frame.length - 1]) {
      expect(ourUnzstd(frame.subarray(0, length), text.length)).to.equal(undefined);
      expect(() => snappyDecompress(block.subarray(0, length))).to.throw("Snappy");
    }
    for (const size of [text.length - 1, text.length + 1])
      expect(ourUnzstd(frame, size)).to.equal(undefined);
  });
});
