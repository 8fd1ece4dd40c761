// Stable sorts of `rows` by unsigned 32-bit `keys`. The two arrays run side by side and move together.

const DIGIT_BITS = 11;

/** Up to here, an insertion sort beats setting up a radix pass. */
const FEW_ROWS = 32;

/** Up to here, keys, rows and their spares stay in a core's own cache. */
const CACHED_ROWS = 2 ** 15;

const spareKeys = new Int32Array(CACHED_ROWS);
const spareRows = new Int32Array(CACHED_ROWS);
const starts = new Int32Array(2 ** DIGIT_BITS + 1);

/** Sorts the rows from `start` up to `end`. */
export function radixSort(keys: Int32Array, rows: Int32Array, start: number, end: number): void {
  if (end - start <= FEW_ROWS) return insertionSort(keys, rows, start, end);
  const bits = differingBits(keys, start, end);
  if (bits === 0) return;
  if (end - start <= CACHED_ROWS) return sortInCache(keys, rows, start, end, bits);
  const cuts = partition(keys, rows, start, end);
  for (let k = 1; k < cuts.length; k++) radixSort(keys, rows, cuts[k - 1], cuts[k]);
}

/** Sorts by the highest digit in which keys differ, and gives where each of its values starts. */
export function partition(
  keys: Int32Array,
  rows: Int32Array,
  start: number,
  end: number,
): Int32Array {
  const shift = Math.max(differingBits(keys, start, end) - DIGIT_BITS, 0);
  const [fromKeys, fromRows] = [keys.slice(start, end), rows.slice(start, end)];
  countDigits(fromKeys, 0, end - start, shift, DIGIT_BITS, start);
  const cuts = starts.slice();
  scatter(fromKeys, fromRows, 0, end - start, shift, DIGIT_BITS, keys, rows);
  return cuts;
}

/** Where the run of keys that equal the one at `start` ends. */
export function runEnd(keys: Int32Array, start: number, end: number): number {
  let at = start + 1;
  while (at < end && keys[at] === keys[start]) at++;
  return at;
}

function sortInCache(
  keys: Int32Array,
  rows: Int32Array,
  start: number,
  end: number,
  bits: number,
): void {
  const length = end - start;
  const widest = Math.min(DIGIT_BITS, 32 - Math.clz32(length));
  const passes = Math.ceil(bits / widest);
  const width = Math.ceil(bits / passes);
  for (let pass = 0; pass < passes; pass++) {
    const shift = pass * width;
    if (pass % 2 === 0) {
      countDigits(keys, start, end, shift, width, 0);
      scatter(keys, rows, start, end, shift, width, spareKeys, spareRows);
    } else {
      countDigits(spareKeys, 0, length, shift, width, start);
      scatter(spareKeys, spareRows, 0, length, shift, width, keys, rows);
    }
  }
  for (let i = 0; i < length && passes % 2 === 1; i++) {
    keys[start + i] = spareKeys[i];
    rows[start + i] = spareRows[i];
  }
}

/** All the keys agree above this many low bits. */
function differingBits(keys: Int32Array, start: number, end: number): number {
  const first = keys[start];
  let differing = 0;
  for (let i = start; i < end; i++) differing |= keys[i] ^ first;
  return 32 - Math.clz32(differing);
}

/** Leaves in `starts` where each digit's rows go, counting from `first`. */
function countDigits(
  keys: Int32Array,
  start: number,
  end: number,
  shift: number,
  width: number,
  first: number,
): void {
  const mask = (1 << width) - 1;
  starts.fill(0, 1, mask + 2)[0] = first;
  for (let i = start; i < end; i++) starts[((keys[i] >>> shift) & mask) + 1]++;
  for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
}

function scatter(
  keys: Int32Array,
  rows: Int32Array,
  start: number,
  end: number,
  shift: number,
  width: number,
  toKeys: Int32Array,
  toRows: Int32Array,
): void {
  const mask = (1 << width) - 1;
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const to = starts[(key >>> shift) & mask]++;
    toKeys[to] = key;
    toRows[to] = rows[i];
  }
}

function insertionSort(keys: Int32Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    const row = rows[i];
    let at = i;
    for (; at > start && keys[at - 1] >>> 0 > key >>> 0; at--) {
      keys[at] = keys[at - 1];
      rows[at] = rows[at - 1];
    }
    keys[at] = key;
    rows[at] = row;
  }
}
