// The 43 questions that ClickBench asks, under its numbers, put to a generated table.
import { hitsTable } from "../data/hits.js";

const HITS = "count(*) AS hits";
const USERS = "count(DISTINCT user_id) AS users";
const SEARCHED = "search_phrase <> ''";
const ON_PHONE = "phone_model <> ''";
const VISITS = `${HITS}, sum(is_refresh) AS refreshes, avg(screen_width) AS width`;
const FIRST_LOAD = "is_refresh = 0";
const COUNTED = `${FIRST_LOAD} AND is_ignored = 0`;
// The ids of the most active user and of the most visited page.
const [A_USER, A_PAGE] = ["3691733562417254470", "3736314528101713116"];

const all = (list, where) => `SELECT ${list} FROM hits ${where ? `WHERE ${where}` : ""}`;

/** The groups with the most of something. */
function leading(
  keys,
  measures,
  { where, by = "hits", shown = keys, having, limit = 10, skip } = {},
) {
  return `${all(`${shown}, ${measures}`, where)} GROUP BY ${keys} ${having ? `HAVING ${having}` : ""}
    ORDER BY ${by} DESC LIMIT ${limit} ${skip ? `OFFSET ${skip}` : ""}`;
}

/** The rows of one site, which lie together in the file. */
const ofSite = (condition, from = "01", to = "31") =>
  `site_id = 1 AND event_date BETWEEN '2013-07-${from}' AND '2013-07-${to}' AND ${condition}`;

const HOST = String.raw`regexp_replace(referrer, '^https?://(?:www\.)?([^/]+)/.*$', '\1')`;
const MINUTE = "extract(minute FROM event_time)";
const ARRIVAL = "CASE WHEN search_engine = 0 AND ad_network = 0 THEN referrer ELSE '' END";
const busy = { by: "mean_length", having: "count(*) > 5000", limit: 25 };
const earliest = (list, order) => `${all(list, SEARCHED)} ORDER BY ${order} LIMIT 10`;

const QUERIES = [
  all(HITS),
  all(HITS, "ad_network <> 0"),
  all(`sum(ad_network) AS ads, ${HITS}, avg(screen_width) AS width`),
  all("avg(user_id) AS mean"),
  all(USERS),
  all("count(DISTINCT search_phrase) AS phrases"),
  all("min(event_date) AS first_day, max(event_date) AS last_day"),
  `${all(`ad_network, ${HITS}`, "ad_network <> 0")} GROUP BY ad_network ORDER BY hits DESC`,
  leading("region_id", USERS, { by: "users" }),
  leading("region_id", `sum(ad_network) AS ads, ${HITS}, avg(screen_width) AS width, ${USERS}`),
  leading("phone_model", USERS, { where: ON_PHONE, by: "users" }),
  leading("phone_maker, phone_model", USERS, { where: ON_PHONE, by: "users" }),
  leading("search_phrase", HITS, { where: SEARCHED }),
  leading("search_phrase", USERS, { where: SEARCHED, by: "users" }),
  leading("search_engine, search_phrase", HITS, { where: SEARCHED }),
  leading("user_id", HITS),
  leading("user_id, search_phrase", HITS),
  `${all(`user_id, search_phrase, ${HITS}`)} GROUP BY user_id, search_phrase LIMIT 10`,
  leading("user_id, m, search_phrase", HITS, { shown: `user_id, ${MINUTE} AS m, search_phrase` }),
  all("user_id", `user_id = ${A_USER}`),
  all(HITS, "url LIKE '%google%'"),
  leading("search_phrase", `min(url) AS page, ${HITS}`, {
    where: `url LIKE '%google%' AND ${SEARCHED}`,
  }),
  leading("search_phrase", `min(url) AS page, min(title) AS heading, ${HITS}, ${USERS}`, {
    where: `title LIKE '%Google%' AND url NOT LIKE '%.google.%' AND ${SEARCHED}`,
  }),
  `${all("*", "url LIKE '%google%'")} ORDER BY event_time LIMIT 10`,
  // The time is shown, so that the comparison can see a tie.
  earliest("search_phrase, event_time", "event_time"),
  earliest("search_phrase", "search_phrase"),
  earliest("search_phrase", "event_time, search_phrase"),
  leading("site_id", `avg(length(url)) AS mean_length, ${HITS}`, { where: "url <> ''", ...busy }),
  leading("host", `avg(length(referrer)) AS mean_length, ${HITS}, min(referrer) AS example`, {
    shown: `${HOST} AS host`,
    where: "referrer <> ''",
    ...busy,
  }),
  all(Array.from({ length: 90 }, (_, k) => `sum(screen_width${k ? ` + ${k}` : ""}) AS plus_${k}`)),
  leading("search_engine, client_ip", VISITS, { where: SEARCHED }),
  leading("hit_id, client_ip", VISITS, { where: SEARCHED }),
  leading("hit_id, client_ip", VISITS),
  leading("url", HITS),
  leading("1, url", HITS, { shown: "1 AS one, url" }),
  leading("client_ip, client_ip - 1, client_ip - 2, client_ip - 3", HITS),
  leading("url", HITS, { where: ofSite(`${COUNTED} AND url <> ''`) }),
  leading("title", HITS, { where: ofSite(`${COUNTED} AND title <> ''`) }),
  leading("url", HITS, {
    where: ofSite(`${FIRST_LOAD} AND is_link <> 0 AND is_download = 0`),
    skip: 1000,
  }),
  leading("traffic_source, search_engine, ad_network, arrival, url", HITS, {
    shown: `traffic_source, search_engine, ad_network, ${ARRIVAL} AS arrival, url`,
    where: ofSite(FIRST_LOAD),
    skip: 1000,
  }),
  leading("url_hash, event_date", HITS, {
    where: ofSite(`${FIRST_LOAD} AND traffic_source IN (-1, 6) AND referrer_hash = ${A_PAGE}`),
    skip: 100,
  }),
  leading("window_width, window_height", HITS, {
    where: ofSite(`${COUNTED} AND url_hash = ${A_PAGE}`),
    skip: 1000,
  }),
  `${all(`date_trunc('minute', event_time) AS m, ${HITS}`, ofSite(COUNTED, "14", "15"))}
    GROUP BY m ORDER BY m LIMIT 10 OFFSET 1000`,
];

export const clickbench = {
  title: "ClickBench's queries on generated data, from Parquet",
  rows: 5e6,
  tables: (rows) => ({ registered: { hits: hitsTable(rows) } }),
  peers: ["datafusion", "duckdb"],
  queries: Object.fromEntries(QUERIES.map((sql, k) => [`q${k}`, { sql }])),
};
