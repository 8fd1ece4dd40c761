import type { Column } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { Region, type Span } from "../../wasm/arena.js";
import { checkBlockSize } from "../limits.js";
import { toPlain } from "./encodings.js";
import type { Leaf } from "./schema.js";
import { doublesKernel, type Picks, strideOf, toColumn } from "./values.js";
import type { Workbench } from "./workbench.js";

const PLAIN = 0;
/** A larger dictionary is checked for duplicates only if its entries are used this often each. */
const [ALWAYS_CHECKED, LEAST_USES] = [4096, 4];

/** The values that a chunk's codes point at. They stay in the arena, and are converted as they are picked. */
export class Dictionary implements Picks {
  readonly indexes = 0;
  private column: Column | undefined;

  private constructor(
    private readonly bench: Workbench,
    private readonly leaf: Leaf,
    readonly address: number,
    readonly size: number,
    readonly count: number,
    private readonly uses: number,
  ) {}

  /** `page` must stay as it is. The chunk has `uses` entries. */
  static ofPage(bench: Workbench, leaf: Leaf, page: Span, count: number, uses: number): Dictionary {
    const { arena } = bench;
    const { at, end } = toPlain(bench, leaf, PLAIN, page, count, new Region(arena));
    const bits = leaf.physical === "BOOLEAN" ? 1 : strideOf(leaf) * 8;
    if (!(count >= 0 && count * bits <= (end - at) * 8)) throw new RangeError("a page ends early");
    checkBlockSize(count * 4);
    const isListed = leaf.physical === "BOOLEAN" || leaf.physical === "BYTE_ARRAY";
    const address = isListed ? arena.allocate(count * 4) : at;
    if (leaf.physical === "BOOLEAN") {
      const words = arena.words(address, count);
      for (let i = 0; i < count; i++) words[i] = (arena.bytes[at + (i >> 3)] >> (i & 7)) & 1;
    } else if (isListed && !arena.kernels.findStrings(at, end, count, address))
      throw new RangeError("a page ends early");
    return new Dictionary(bench, leaf, address, end - at, count, uses);
  }

  /** False and true, so that bits can be read as codes. */
  static ofBits(bench: Workbench, leaf: Leaf): Dictionary {
    const address = bench.arena.allocate(8);
    bench.arena.kernels.fillSequence(address, 2);
    return new Dictionary(bench, leaf, address, 8, 2, 0);
  }

  /** The entries at the `count` codes. Strings stay coded. */
  lookUp(codes: number, count: number): Column {
    const { bench, leaf, address, size } = this;
    if (doublesKernel(leaf))
      return toColumn(bench, leaf, { address, size, indexes: codes, count }, 0);
    const entries = (this.column ??= this.entries());
    const rows = bench.arena.words(codes, count);
    return entries.layout === "pooled"
      ? { ...entries, length: count, codes: new Int32Array(rows) }
      : take(entries, rows);
  }

  /** The format does not promise that entries differ, so that is checked before the engine is told. */
  private entries(): Column {
    const { bench, leaf, address, count, uses } = this;
    const column = toColumn(bench, leaf, this, 0);
    const pays = count <= ALWAYS_CHECKED || count * LEAST_USES <= uses;
    if (column.layout === "pooled" && leaf.physical === "BYTE_ARRAY" && pays) {
      const bits = 33 - Math.clz32(count);
      const table = bench.output.reserve(8 * 2 ** bits);
      column.pool.distinct = Boolean(bench.arena.kernels.areDistinct(address, count, table, bits));
    }
    return column;
  }
}
