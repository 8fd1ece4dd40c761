# The packed package, installed in a project outside the checkout, regenerates that project's docs.
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
npm pack --silent --pack-destination "$project" >/dev/null
cd "$project"
echo '{ "private": true }' >package.json
npm install --silent --no-audit --no-fund ./fusebook-*.tgz

cat >guide.md <<'END'
```ts run
import { SessionContext, col, functions as f } from "fusebook";
import { readFileSync } from "node:fs";
const numbers = JSON.parse(readFileSync("numbers.json", "utf8")) as number[];
const total = new SessionContext().fromColumns({ n: numbers }).aggregate([], [f.sum(col("n"))]);
```
```ts run
const table = await total.toArrowTable();
table.getChildAt(0).get(0)
```
```ts run error
table.numRow
```
END
fails() { ! "$@" >/dev/null; }

echo '[1, 2, 39]' >numbers.json
fails npx --no fusebook docs --check guide.md
npx --no fusebook docs guide.md --html site
grep -qxF 'Out[2]: 42n' guide.md
grep -qF "TypeCheckError: Property 'numRow' does not exist" guide.md
grep -qF '42n' site/guide.html
npx --no fusebook docs --check guide.md
echo '[1]' >numbers.json
fails npx --no fusebook docs --check guide.md
