// Writes notebooks/pokemon.csv from @pkmn/dex. The package is 52 MB, so it is not a dependency:
//   npm install --no-save @pkmn/dex@0.10.11 && node scripts/make-pokemon.js
import { writeFileSync } from "node:fs";
import { Dex } from "@pkmn/dex";

const HEADER =
  "#,Name,Type 1,Type 2,Total,HP,Attack,Defense,Sp. Atk,Sp. Def,Speed,Generation,Legendary";

// The rows that DataFusion's Aggregation page uses: numbers 1 to 150 as of generation 6, with
// every Mega form except Mewtwo's.
const isWanted = ({ num, forme, isNonstandard }) =>
  num >= 1 &&
  num <= 150 &&
  !isNonstandard &&
  (forme === "" || (forme.startsWith("Mega") && num < 150));

const lines = Dex.forGen(6)
  .species.all()
  .filter(isWanted)
  .sort((a, b) => a.num - b.num || a.forme.localeCompare(b.forme, "en"))
  .map(({ num, name, types, baseStats, tags }) => {
    const stats = ["hp", "atk", "def", "spa", "spd", "spe"].map((stat) => baseStats[stat]);
    const total = stats.reduce((a, b) => a + b);
    const legendary = tags.some((tag) => tag.endsWith("Legendary")) ? "True" : "False";
    return [num, name, types[0], types[1] ?? "", total, ...stats, 1, legendary].join(",");
  });

writeFileSync(
  new URL("../notebooks/pokemon.csv", import.meta.url),
  `${[HEADER, ...lines].join("\n")}\n`,
);
