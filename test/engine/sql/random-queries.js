// Random queries with nested, correlated subqueries. Each comes with a function that answers it the
// slow way, by running every subquery again for every outer row.

const COMPARISONS = {
  "=": (a, b) => a === b,
  "<>": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">=": (a, b) => a >= b,
};

const compare = (op, a, b) => (a === null || b === null ? null : COMPARISONS[op](a, b));
const not = (value) => (value === null ? null : !value);
const any = (values) => (values.includes(true) ? true : values.includes(null) ? null : false);
const all = (values) => not(any(values.map(not)));
const nullsLast = (a, b) => (a ?? Infinity) - (b ?? Infinity) || 0;

const AGGREGATES = {
  count: (values) => values.length,
  sum: (values) => (values.length ? values.reduce((a, b) => a + b) : null),
  max: (values) => (values.length ? Math.max(...values) : null),
};

function aggregate(name, values) {
  return AGGREGATES[name](values.filter((value) => value !== null));
}

/** Every part is `{ sql, run }`, where `run` takes the current row of each alias in `scope`. */
export class QueryMaker {
  aliases = 0;

  /** `tables` are arrays of `{ a, b }`, and `below(n)` draws a whole number under n. */
  constructor(tables, below) {
    Object.assign(this, { tables, below });
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  column(scope) {
    const [alias, name] = [this.pick(scope), this.pick(["a", "b"])];
    return { sql: `${alias}.${name}`, run: (rows) => rows[alias][name] };
  }

  value(scope, depth) {
    const [x, y] = [this.column(scope), this.column(scope)];
    const sum = (a, b) => (a === null || b === null ? null : a + b);
    return this.pick([
      () => x,
      () => x,
      () => ({ sql: `(${x.sql} + ${y.sql})`, run: (rows) => sum(x.run(rows), y.run(rows)) }),
      () => ({ sql: `coalesce(${x.sql}, 1)`, run: (rows) => x.run(rows) ?? 1 }),
      () => (depth > 0 ? this.scalar(scope, depth - 1) : x),
    ])();
  }

  scalar(scope, depth) {
    const query = this.pick([this.summary, this.first]).call(this, scope, depth);
    return { sql: `(${query.sql})`, run: (rows) => query.run(rows)[0] ?? null };
  }

  condition(scope, depth) {
    const op = this.pick(["=", ...Object.keys(COMPARISONS)]);
    const x = this.value(scope.slice(-1), 0);
    const plain = () => {
      const y = this.value(scope, depth);
      return {
        sql: `${x.sql} ${op} ${y.sql}`,
        run: (rows) => compare(op, x.run(rows), y.run(rows)),
      };
    };
    if (depth === 0) return plain();
    const over = (words, combine) => () => {
      const query = this.query(scope, depth - 1);
      return {
        sql: `${words} (${query.sql})`,
        run: (rows) => combine(query.run(rows), x.run(rows)),
      };
    };
    const both = (word, combine) => () => {
      const parts = [this.condition(scope, depth - 1), this.condition(scope, depth)];
      return {
        sql: `(${parts[0].sql} ${word} ${parts[1].sql})`,
        run: (rows) => combine(parts.map((part) => part.run(rows))),
      };
    };
    const tests = (operator, values, value) => values.map((each) => compare(operator, value, each));
    return this.pick([
      plain,
      plain,
      over("EXISTS", (values) => values.length > 0),
      over("NOT EXISTS", (values) => values.length === 0),
      over(`${x.sql} IN`, (...args) => any(tests("=", ...args))),
      over(`${x.sql} NOT IN`, (...args) => not(any(tests("=", ...args)))),
      over(`${x.sql} ${op} ANY`, (...args) => any(tests(op, ...args))),
      over(`${x.sql} ${op} ALL`, (...args) => all(tests(op, ...args))),
      both("AND", all),
      both("OR", any),
    ])();
  }

  table() {
    const name = this.pick(Object.keys(this.tables));
    return { name, alias: `t${this.aliases++}`, rows: this.tables[name] };
  }

  /** FROM and WHERE. `run` gives the outer rows with each combination of rows that passes. */
  source(outer, depth) {
    const left = this.table();
    let scope = [...outer, left.alias];
    let sql = `FROM ${left.name} ${left.alias}`;
    let run = (rows) => left.rows.map((row) => ({ ...rows, [left.alias]: row }));
    const kind = this.pick(["", "", "", "INNER", "LEFT"]);
    if (kind) {
      const [right, lefts] = [this.table(), run];
      const on = this.condition((scope = [...scope, right.alias]), 0);
      sql += ` ${kind} JOIN ${right.name} ${right.alias} ON ${on.sql}`;
      run = (rows) =>
        lefts(rows).flatMap((pair) => {
          const found = right.rows.map((row) => ({ ...pair, [right.alias]: row })).filter(on.run);
          return found.length || kind === "INNER"
            ? found
            : [{ ...pair, [right.alias]: { a: null, b: null } }];
        });
    }
    const where = this.condition(scope, depth);
    const own = scope.slice(outer.length);
    return {
      sql: `${sql} WHERE ${where.sql}`,
      run: (rows) => run(rows).filter(where.run),
      scope,
      own,
    };
  }

  /** A query of one column, named v. `run` gives its values. */
  query(scope, depth) {
    return this.pick([
      this.list,
      this.list,
      this.summary,
      this.first,
      this.groups,
      this.union,
      this.ranks,
    ]).call(this, scope, depth);
  }

  list(scope, depth) {
    const from = this.source(scope, depth);
    const value = this.value(from.scope, depth);
    const distinct = this.pick(["", "DISTINCT"]);
    const run = (rows) => from.run(rows).map(value.run);
    return {
      sql: `SELECT ${distinct} ${value.sql} AS v ${from.sql}`,
      run: distinct ? (rows) => [...new Set(run(rows))] : run,
    };
  }

  summary(scope, depth) {
    const from = this.source(scope, depth);
    const [name, value, least] = [
      this.pick(Object.keys(AGGREGATES)),
      this.column(from.own),
      this.below(2),
    ];
    return {
      sql: `SELECT ${name}(${value.sql}) AS v ${from.sql}${least ? " HAVING count(*) <> 1" : ""}`,
      run(rows) {
        const values = from.run(rows).map(value.run);
        return least && values.length === 1 ? [] : [aggregate(name, values)];
      },
    };
  }

  first(scope, depth) {
    const [list, offset] = [this.list(scope, depth), this.below(2)];
    return {
      sql: `${list.sql} ORDER BY v LIMIT 1 OFFSET ${offset}`,
      run: (rows) =>
        list
          .run(rows)
          .sort(nullsLast)
          .slice(offset, offset + 1),
    };
  }

  groups(scope, depth) {
    const from = this.source(scope, depth);
    const [name, key, value] = [
      this.pick(Object.keys(AGGREGATES)),
      this.column(from.own),
      this.column(from.own),
    ];
    return {
      sql: `SELECT ${name}(${value.sql}) AS v ${from.sql} GROUP BY ${key.sql}`,
      run(rows) {
        const found = from.run(rows);
        const valuesOf = (wanted) => found.filter((row) => key.run(row) === wanted).map(value.run);
        return [...new Set(found.map(key.run))].map((wanted) => aggregate(name, valuesOf(wanted)));
      },
    };
  }

  ranks(scope, depth) {
    const from = this.source(scope, depth);
    const key = this.value(from.scope, 0);
    return {
      sql: `SELECT count(*) OVER (ORDER BY ${key.sql}) AS v ${from.sql}`,
      run(rows) {
        const keys = from.run(rows).map(key.run);
        return keys.map((own) => keys.filter((other) => nullsLast(other, own) <= 0).length);
      },
    };
  }

  union(scope, depth) {
    const [first, second] = [this.list(scope, 0), this.summary(scope, depth)];
    const [word, combine] = this.pick([
      ["UNION ALL", (a, b) => [...a, ...b]],
      ["EXCEPT", (a, b) => [...new Set(a)].filter((value) => !b.includes(value))],
    ]);
    return {
      sql: `${first.sql} ${word} ${second.sql}`,
      run: (rows) => combine(first.run(rows), second.run(rows)),
    };
  }

  /** A whole query of one column: a condition as a value, a lateral join, or any of the above. */
  top(depth) {
    const { name, alias, rows } = this.table();
    const each = (run) => () => rows.flatMap((row) => run({ [alias]: row }));
    const kind = this.below(4);
    if (kind === 0) {
      const test = this.condition([alias], depth);
      const asNumber = (value) => (value === null ? null : Number(value));
      return {
        sql: `SELECT CAST(${test.sql} AS INT) AS v FROM ${name} ${alias}`,
        run: each((row) => asNumber(test.run(row))),
      };
    }
    if (kind > 1) return this.query([], depth);
    const query = this.query([alias], depth - 1);
    return {
      sql: `SELECT v FROM ${name} ${alias} LEFT JOIN LATERAL (${query.sql}) x ON true`,
      run: each((row) => (query.run(row).length ? query.run(row) : [null])),
    };
  }
}
