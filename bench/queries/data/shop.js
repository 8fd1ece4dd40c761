// A shop's orders, customers and products, with the untidy text of real ones.
import { fileFromSql, listOf, phrase, quote } from "./from-sql.js";

const FIRST = listOf(
  `anna james maria wei omar sofia liam josé zoë priya noah chloé ivan yuki emma`,
);
const LAST = listOf(
  `smith garcia müller chen khan rossi novak silva kim o'brien dubois larsen ito`,
);
const DOMAINS = listOf(`example.com mail.example.org post.example.net uni.example.edu example.de`);
const COUNTRIES = listOf(`US DE GB FR IN BR JP CA ES IT NL SE PL MX AU KR NO CH AT PT`);
const CITIES = listOf(
  `New York,Berlin,London,Paris,São Paulo,Tokyo,Toronto,Madrid,Zürich,Kraków,Oslo,Lyon,Mumbai`,
  ",",
);
const WORDS = listOf(`please the deliver to door order gift before after leave with call neighbour
  Urgent box late thanks again wrong size refund fragile, "asap" Monday weekend invoice colour
  damaged REFUND café größer 谢谢 señor 👍`);
const STATUSES = listOf(`delivered shipped paid pending returned cancelled`);
const CATEGORIES = listOf(
  `home garden toys books audio sport kitchen office pets beauty tools food`,
);
const PRODUCTS = 5000;

const email = (customer) => `concat(pick(${FIRST}, ${customer}, 'first'), '.',
  pick(${LAST}, ${customer}, 'last'), ${customer}, '@', pick(${DOMAINS}, ${customer}, 'domain'))`;

function ordersQuery(rows, customers) {
  return `SELECT i AS id,
      concat('ORD-', hex(bits(i - CAST(chance(0.02, i, 'twice') AS INTEGER), 'reference'))) AS reference,
      id64(i // 2, 'session') AS session_id,
      customer AS customer_id,
      skewed(${PRODUCTS}, i, 'product') AS product_id,
      ${email("customer")} AS email,
      pick(${STATUSES}, i, 'status') AS status,
      pick(${CITIES}, customer, 'city') AS city,
      1 + skewed(20, i, 'quantity') AS quantity,
      round(1 + 500 * pow(uniform(i, 'price'), 3), 2) AS price,
      if(chance(0.7, i, 'full'), NULL, below(8, i, 'discount') / 20) AS discount,
      CAST(placed AS DATE) AS day,
      placed,
      chance(0.1, i, 'gift') AS is_gift,
      if(chance(0.1, i, 'silent'), NULL, concat(if(chance(0.1, i, 'pad'), '  ', ''),
        ${phrase(WORDS, 6, "i", "note")}, ' #', below(100000, i, 'ticket'))) AS note
    FROM (SELECT i, below(${customers}, i, 'customer') AS customer,
        TIMESTAMP '2022-01-01' + to_seconds(i * 94608000 // ${rows} + below(86400, i, 'delay')) AS placed
      FROM range(${rows}) AS t(i))`;
}

export function shopTables(rows) {
  const count = Math.ceil(rows / 15);
  const file = (name, format, query) => fileFromSql(`shop-${rows}-${name}.${format}`, query);
  const orders = file("orders", "parquet", ordersQuery(rows, count));
  const customers = `SELECT i AS id, ${email("i")} AS email, pick(${COUNTRIES}, i, 'country') AS country,
      DATE '2015-01-01' + CAST(below(2500, i, 'joined') AS INTEGER) AS joined
    FROM range(${Math.ceil(count * 1.1)}) AS t(i)`;
  const products = `SELECT i AS id, 'Product ' || i AS name, pick(${CATEGORIES}, i, 'kind') AS category,
      round(100 * uniform(i, 'cost'), 2) AS cost
    FROM range(${PRODUCTS}) AS t(i)`;
  const third = `FROM ${quote(orders)} WHERE id < ${rows / 3}`;
  const measures = Array.from(
    { length: 40 },
    (_, k) => `round(price * ${k + 1} + id % 97, 2) AS m${k}`,
  );
  return {
    loaded: {
      orders,
      customers: file("customers", "parquet", customers),
      products: file("products", "parquet", products),
    },
    opened: {
      orders_parquet: orders,
      orders_csv: file("orders", "csv", third),
      orders_json: file("orders", "json", third),
      wide_parquet: file("wide", "parquet", `SELECT *, ${measures} ${third}`),
    },
  };
}
