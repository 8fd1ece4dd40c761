// Each digest's first state and then its rounds' constants, worked out as the standards define them.

export function md5Constants(): Uint8Array {
  const rounds = Array.from({ length: 64 }, (_, k) => Math.abs(Math.sin(k + 1)) * 2 ** 32);
  return new Uint8Array(
    Uint32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, ...rounds).buffer,
  );
}

export function sha2Constants(bits: 224 | 256 | 384 | 512): Uint8Array {
  const primes: bigint[] = [];
  for (let n = 2n; primes.length < 80; n++) if (primes.every((prime) => n % prime)) primes.push(n);
  const first = bits === 224 || bits === 384 ? 8 : 0;
  const state = primes.slice(first, first + 8).map((prime) => rootFraction(prime, 2n));
  const words = BigUint64Array.of(...state, ...primes.map((prime) => rootFraction(prime, 3n)));
  if (bits > 256) return new Uint8Array(words.buffer);
  // The shorter digests take the upper halves, but for the state of SHA-224.
  const half = (word: bigint, k: number): number =>
    Number(BigInt.asUintN(32, bits === 224 && k < 8 ? word : word >> 32n));
  return new Uint8Array(Uint32Array.from(words, half).buffer);
}

/** The first 64 bits after the point. */
function rootFraction(value: bigint, degree: bigint): bigint {
  const scaled = value << (64n * degree);
  let root = 0n;
  for (let bit = 1n << 68n; bit > 0n; bit >>= 1n) if ((root | bit) ** degree <= scaled) root |= bit;
  return BigInt.asUintN(64, root);
}
