// Seeded tables in the layouts of the H2O db-benchmark, and of the Aggregation page.
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { dataFile } from "../workspace.js";

/** Uniform in [0, 1), from a xorshift generator with 128 bits of state. */
function generator(seed) {
  let [a, b, c, d] = [seed, 362436069, 521288629, 88675123];
  return () => {
    const t = a ^ (a << 11);
    [a, b, c] = [b, c, d];
    d ^= (d >>> 19) ^ t ^ (t >>> 8);
    return (d >>> 0) / 2 ** 32;
  };
}

function csv(name, header, rows, line) {
  return dataFile(name, (path) => {
    const file = openSync(path, "w");
    writeSync(file, `${header}\n`);
    for (let row = 0; row < rows;) {
      let text = "";
      for (const end = Math.min(row + 10_000, rows); row < end; row++) text += `${line(row)}\n`;
      writeSync(file, text);
    }
    closeSync(file);
  });
}

/** With `rough`, keys are skewed, text keys are long, and one value in twenty is null. */
export function groupByTable(rows, rough = false) {
  const random = generator(1);
  const upTo = (count) => 1 + Math.floor(random() * count);
  const key = rough ? (count) => 1 + Math.floor(random() ** 4 * count) : upTo;
  const prefix = rough ? "https://example.com/catalogue/departments/items/id" : "id";
  const text = (count, width) => prefix + String(key(count)).padStart(width, "0");
  const many = Math.ceil(rows / 100);
  return csv(
    `groupby-${rows}${rough ? "-rough" : ""}.csv`,
    "id1,id2,id3,id4,id5,id6,v1,v2,v3",
    rows,
    () => {
      const keys = [text(100, 3), text(100, 3), text(many, 10), key(100), key(100), key(many)];
      const cells = [...keys, upTo(5), upTo(15), (random() * 100).toFixed(6)];
      return (rough ? cells.map((cell) => (random() < 0.05 ? "" : cell)) : cells).join();
    },
  );
}

/** A left table, and three right ones with unique keys, each sharing 90% of its keys with it. */
export function joinTables(rows) {
  const sizes = [1e6, 1e3, 1].map((share) => Math.max(rows / share, 10));
  const table = (name, length, levels, value, seed) => {
    const random = generator(seed);
    const columns = sizes.slice(0, levels).map((size) => {
      const shift = value === "v1" ? 0 : Math.floor(size / 10);
      const keys = Int32Array.from({ length }, (_, row) => 1 + shift + (row % size));
      for (let row = length - 1; row > 0; row--) {
        const other = Math.floor(random() * (row + 1));
        [keys[row], keys[other]] = [keys[other], keys[row]];
      }
      return keys;
    });
    const header = [
      ...columns.map((_, k) => `id${k + 1}`),
      ...columns.map((_, k) => `id${k + 4}`),
      value,
    ];
    return csv(`join-${rows}-${name}.csv`, header.join(), length, (row) => {
      const keys = columns.map((column) => column[row]);
      return `${keys},${keys.map((key) => `id${key}`)},${(random() * 100).toFixed(6)}`;
    });
  };
  return {
    x: table("x", rows, 3, "v1", 2),
    small: table("small", sizes[0], 1, "v2", 3),
    medium: table("medium", sizes[1], 2, "v2", 4),
    big: table("big", rows, 3, "v2", 5),
  };
}

/** Rows drawn from the notebooks' data. Attack is made unique, so that no engine has ties to break. */
export function pokemonTable(rows) {
  const text = readFileSync(new URL("../../../notebooks/pokemon.csv", import.meta.url), "utf8");
  const pokemon = text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  const random = generator(6);
  return csv(`pokemon-${rows}.csv`, "Name,Type 1,Type 2,Attack,Speed", rows, (row) => {
    const [, name, type1, type2, , , attack, , , , speed] =
      pokemon[Math.floor(random() * pokemon.length)];
    const tieBreak = ((row * 7919) % rows) / rows;
    return [name, type1, type2, Number(attack) + tieBreak, speed].join();
  });
}
