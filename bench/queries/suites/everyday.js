// What people do in a notebook. The CSV, JSON and wide files hold a third of the orders.
import { shopTables } from "../data/shop.js";

const column = (expr) => `SELECT ${expr} AS result FROM orders`;
const countWhere = (condition) => `SELECT count(*) AS n FROM orders WHERE ${condition}`;
const countBy = (key, table = "orders") =>
  `SELECT ${key} AS key, count(*) AS n FROM ${table} GROUP BY 1`;
const overCustomer = "OVER (PARTITION BY customer_id ORDER BY id)";
const SOME = "SELECT * FROM orders WHERE id % 3 = 0";

const text = {
  "LIKE a word": countWhere("note LIKE '%refund%'"),
  "ILIKE a word": countWhere("note ILIKE '%urgent%'"),
  "prefix and suffix": countWhere("starts_with(reference, 'ORD-A') OR email LIKE '%.de'"),
  "regex match": {
    sql: countWhere("regexp_like(note, '(late|damaged) .*#[0-9]{3}$')"),
    duckdb: countWhere("regexp_matches(note, '(late|damaged) .*#[0-9]{3}$')"),
  },
  "regex replace": column("regexp_replace(note, '[0-9]+', 'N', 'g')"),
  "clean text": column("replace(lower(trim(note)), 'refund', 'return')"),
  "split and group": countBy("split_part(email, '@', 2)"),
  "substring and group": countBy("substr(reference, 5, 3)"),
  concatenate: column("city || ', ' || status || ': ' || reference"),
  "text lengths": "SELECT avg(length(note)) AS mean, max(strpos(note, '#')) AS latest FROM orders",
  "number to text": column("lpad(CAST(id AS VARCHAR), 10, '0')"),
  "text to number": "SELECT sum(CAST(split_part(note, '#', 2) AS BIGINT)) AS total FROM orders",
};

const columns = {
  "filter rows": "SELECT * FROM orders WHERE price > 400 AND status IN ('paid', 'pending')",
  "one row by key": "SELECT * FROM orders WHERE id = 12345",
  arithmetic: column("price * quantity * (1 - coalesce(discount, 0))"),
  "CASE buckets": countBy(
    "CASE WHEN price < 10 THEN 'low' WHEN price < 100 THEN 'mid' ELSE 'high' END",
  ),
  histogram: countBy("floor(price / 10)"),
  "by month":
    "SELECT date_trunc('month', placed) AS month, sum(price) AS sales FROM orders GROUP BY 1 ORDER BY 1",
  "by weekday and hour": countBy("extract(dow FROM placed) * 24 + extract(hour FROM placed)"),
  "format dates": {
    sql: column("to_char(placed, '%d/%m/%Y %H:%M')"),
    duckdb: column("strftime(placed, '%d/%m/%Y %H:%M')"),
  },
  "decimal money":
    "SELECT status, sum(CAST(price AS DECIMAL(12, 2)) * quantity) AS sales FROM orders GROUP BY 1",
};

const groups = {
  "summary statistics": `SELECT count(discount) AS n, min(price) AS low, max(price) AS high, avg(price) AS mean,
    stddev(price) AS spread, median(price) AS middle, corr(price, quantity) AS r FROM orders`,
  "value counts": `${countBy("city")} ORDER BY n DESC`,
  pivot: `SELECT city, ${["paid", "shipped", "returned"].map((status) => `sum(price) FILTER (WHERE status = '${status}') AS ${status}`)}
    FROM orders GROUP BY city`,
  rollup: "SELECT city, status, sum(quantity) AS units FROM orders GROUP BY ROLLUP (city, status)",
  "distinct counts":
    "SELECT city, count(DISTINCT customer_id) AS people, count(DISTINCT product_id) AS goods FROM orders GROUP BY 1",
  "median by group": "SELECT product_id, median(price) AS middle FROM orders GROUP BY 1",
  "group by unique text": `${countBy("reference")} HAVING count(*) > 1`,
  "group by 64-bit id": "SELECT session_id, sum(price) AS sales FROM orders GROUP BY 1",
  "lists by group": "SELECT customer_id, array_agg(product_id) AS goods FROM orders GROUP BY 1",
  "drop duplicates": "SELECT DISTINCT email, status, city FROM orders",
};

const joins = {
  "star join": `SELECT country, category, sum(price - cost) AS margin FROM orders o
    JOIN customers c ON customer_id = c.id JOIN products p ON product_id = p.id GROUP BY 1, 2`,
  "look up a column": "SELECT o.id, name FROM orders o LEFT JOIN products p ON product_id = p.id",
  "join on text": countBy("country", "orders JOIN customers USING (email)"),
  "join on unique text":
    "SELECT count(*) AS n FROM orders a JOIN orders b ON a.reference = b.reference AND a.id < b.id",
  "never ordered":
    "SELECT id FROM customers c WHERE NOT EXISTS (SELECT 1 FROM orders WHERE customer_id = c.id)",
  "above their own mean": `SELECT count(*) AS n FROM orders o
    WHERE price > 3 * (SELECT avg(price) FROM orders WHERE customer_id = o.customer_id) + 0.00001`,
  "join on a range": countBy(
    "low",
    "orders JOIN (SELECT id * 25 AS low FROM products WHERE id < 20) bands ON price >= low AND price < low + 25",
  ),
  "set difference":
    "SELECT email FROM orders WHERE is_gift EXCEPT SELECT email FROM orders WHERE status = 'returned'",
};

const orders = {
  "sort by a number": "SELECT id, price, city FROM orders ORDER BY price DESC",
  "sort by unique text": "SELECT reference, id FROM orders ORDER BY reference",
  "ten largest": "SELECT * FROM orders ORDER BY price DESC, id LIMIT 10",
  "latest of each": `SELECT customer_id, id FROM (SELECT customer_id, id,
    row_number() OVER (PARTITION BY customer_id ORDER BY placed DESC, id) AS place FROM orders) AS t WHERE place = 1`,
  "running total": `SELECT id, sum(quantity) ${overCustomer} AS units FROM orders`,
  "change from the last": `SELECT id, price - lag(price) ${overCustomer} AS change FROM orders`,
  "moving average":
    "SELECT id, avg(quantity) OVER (ORDER BY id ROWS 29 PRECEDING) AS mean FROM orders",
  "share of the group":
    "SELECT id, price / sum(price) OVER (PARTITION BY city) AS share FROM orders",
};

const files = {
  "load CSV": "SELECT * FROM orders_csv",
  "CSV to answer":
    "SELECT city, sum(price) AS sales FROM orders_csv WHERE day >= DATE '2022-06-01' GROUP BY 1",
  "JSON to answer": "SELECT status, avg(price) AS mean FROM orders_json GROUP BY 1",
  "load Parquet": "SELECT * FROM orders_parquet",
  "a week of Parquet":
    "SELECT * FROM orders_parquet WHERE day BETWEEN DATE '2023-03-01' AND DATE '2023-03-07'",
  "range of a Parquet column":
    "SELECT count(*) AS n, min(placed) AS earliest, max(quantity) AS most FROM orders_parquet",
  "head of wide Parquet": "SELECT * FROM wide_parquet LIMIT 10",
  "ten largest of wide Parquet": "SELECT * FROM wide_parquet ORDER BY m7 DESC, id LIMIT 10",
  "write Parquet": { sql: SOME, writes: "parquet" },
  "write CSV": { sql: SOME, writes: "csv" },
  "write JSON": {
    sql: "SELECT id, email, price, day, is_gift, note FROM orders WHERE id % 3 = 0",
    writes: "json",
  },
};

const jobs = Object.entries({ ...text, ...columns, ...groups, ...joins, ...orders, ...files });

export const everyday = {
  title: "Everyday jobs on a shop's orders, in memory and in files",
  rows: 3e6,
  tables: shopTables,
  peers: ["datafusion", "duckdb"],
  queries: Object.fromEntries(
    jobs.map(([name, job]) => [name, typeof job === "string" ? { sql: job } : job]),
  ),
};
