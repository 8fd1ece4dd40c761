import { expect } from "chai";
import { newSession } from "./session.js";

const TABLES = `
  CREATE TABLE a (id INT, n INT NOT NULL DEFAULT 7) AS VALUES (3, 30), (1, 10), (NULL, 0), (2, 20);
  CREATE TABLE b (id INT, n INT) AS VALUES (5, 5), (2, 2), (4, 4), (3, NULL), (NULL, 9)`;
const MERGE = "MERGE INTO a USING b ON a.id = b.id";

// The count of changed rows, and the table afterwards. DuckDB gives the same rows.
const CASES = {
  "WHEN MATCHED THEN DELETE": "2: 1,10 ,0",
  "WHEN NOT MATCHED THEN INSERT (id) VALUES (b.id)": "3: 3,30 1,10 ,0 2,20 5,7 4,7 ,7",
  "WHEN NOT MATCHED BY SOURCE AND a.n > 0 THEN UPDATE SET n = -a.n": "1: 3,30 1,-10 ,0 2,20",
  "WHEN MATCHED AND b.n IS NULL THEN DO NOTHING WHEN MATCHED THEN UPDATE SET n = b.n, id = a.n":
    "1: 3,30 1,10 ,0 20,2",
  "WHEN MATCHED THEN UPDATE SET n = (SELECT max(n) FROM b)": "2: 3,9 1,10 ,0 2,9",
  "WHEN NOT MATCHED BY SOURCE THEN DELETE WHEN NOT MATCHED AND b.n < 5 THEN INSERT VALUES (b.id, b.n)":
    "3: 3,30 2,20 4,4",
};

describe("MERGE", () => {
  let rows, message;
  const table = async () => (await rows("FROM a")).join(" ");
  beforeEach(() => (({ rows, message } = newSession()), rows(TABLES)));

  for (const [clauses, expected] of Object.entries(CASES)) {
    it(clauses, async () => {
      expect(`${await rows(`${MERGE} ${clauses}`)}: ${await table()}`).to.equal(expected);
    });
  }

  it("changes nothing if it fails", async () => {
    const before = await table();
    const twice = "MERGE INTO a USING b ON a.id = 1 WHEN MATCHED";
    expect(await message(`${twice} THEN DELETE`)).to.include("row 2 of the table more than once");
    expect(await message(`${MERGE} WHEN MATCHED THEN UPDATE SET n = b.n`)).to.include("NOT NULL");
    expect(await message(`${MERGE} WHEN NOT MATCHED THEN INSERT VALUES (a.id, 1)`)).to.include(
      '"a',
    );
    expect(await table()).to.equal(before);
    expect(await rows(`${twice} AND b.n = 9 THEN DELETE`)).to.deep.equal([[1]]);
  });

  it("is explained without being done, like the other statements that write", async () => {
    const before = await table();
    const writes = [
      `${MERGE} WHEN MATCHED THEN DELETE`,
      "DELETE FROM a WHERE n > 5",
      "UPDATE a SET n = 1",
      "INSERT INTO a FROM b",
    ];
    for (const sql of writes) {
      expect((await rows(`EXPLAIN ${sql}`)).join()).to.include("physical_plan");
      expect(await message(`EXPLAIN ANALYZE ${sql}`)).to.include("a statement that writes");
    }
    expect(await table()).to.equal(before);
  });
});
