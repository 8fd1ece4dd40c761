// Unicode's tables are JavaScript's. Each answer about a character is asked for once, and cached.

/** Writes 8 bytes at `answer`. See ../../../text/unicode.ts for the questions. */
declare function describe(question: u32, point: u32, answer: u32): void;

/** Entries of 16 bytes: the question, the code point, and the answer. */
const CACHE: u32 = 1 << 16;
const CACHE_ENTRIES: u32 = 1 << 16;

/** Where the answer is, until the next is asked for. No question is 0. */
export function lookUp(question: u32, point: u32): u32 {
  const entry = CACHE + (((point + question * 40503) & (CACHE_ENTRIES - 1)) << 4);
  if (load<u32>(entry) != question || load<u32>(entry, 4) != point) {
    store<u32>(entry, 0);
    describe(question, point, entry + 8);
    store<u32>(entry, question);
    store<u32>(entry, point, 4);
  }
  return entry + 8;
}
