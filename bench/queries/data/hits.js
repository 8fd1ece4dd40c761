// A web analytics log in the shape of ClickBench's: 105 columns, 64-bit ids, skewed keys, long URLs,
// mostly empty search phrases, and much Cyrillic. The rows are in order of site, then of day.
import { fileFromSql, listOf, phrase } from "./from-sql.js";

const WORDS = listOf(`купить погода новости смотреть онлайн бесплатно фильм москва цена отзывы
  рецепт квартира работа авто фото игры скачать расписание карта 2013 video forum samsung online
  доставка ремонт телефон сериал музыка платье Google hotel münchen café türkiye 東京 билеты школа`);
const PATHS = listOf(`catalog search item news forum photo auto realty video user cart tag list`);
const MODELS = listOf(`iPad iPhone GT-I9300 Lumia Nexus Xperia One Desire IdeaTab Ascend`);
const SITES = 6000;

/** An address that depends on the page's number alone. One in 2,000 mentions a search engine. */
const address = (page) => `concat(
  if(chance(0.2, ${page}, 'tls'), 'https://', 'http://'), if(chance(0.3, ${page}, 'www'), 'www.', ''),
  'site', skewed(20000, ${page}, 'host'), if(chance(0.0002, ${page}, 'host2'), '.google.', '.example.'), 'ru/',
  pick(${PATHS}, ${page}, 'path'), '/', ${page}, '/', pick(${WORDS}, ${page}, 'slug'),
  if(chance(0.0003, ${page}, 'from'), '?from=google', '?ref='),
  repeat(hex(bits(${page}, 'token')), skewed(12, ${page}, 'length')))`;

const rarely = (share, value, salt) =>
  `CAST(if(chance(${share}, i, '${salt}'), ${value}, 0) AS SMALLINT)`;

/** The columns that no query names, and that only `SELECT *` reads. */
const OTHERS = Array.from({ length: 80 }, (_, k) => {
  const bits = `(noise >> ${k % 48})`;
  if (k % 4 === 0)
    return `if(${bits} % 8 = 0, 'tag-' || ${bits} % ${50 * k + 50}, '') AS text_${k}`;
  if (k % 16 === 1) return `CAST(${bits} % 1000000 AS INTEGER) AS number_${k}`;
  return `CAST(if(${bits} % 4 = 0, ${bits} % ${3 * k}, 0) AS SMALLINT) AS flag_${k}`;
});

export function hitsTable(rows) {
  const seeds = `SELECT i, bits(i, 'noise') AS noise,
      CAST(floor(pow(${SITES}, pow(i / ${rows}, 1.5))) AS INTEGER) AS site,
      DATE '2013-07-01' + CAST(i * 3100 // ${rows} % 31 AS INTEGER) AS day,
      if(chance(0.2, i, 'regular'), skewed(${rows}, i, 'user'), below(${rows / 6}, i, 'user')) AS person,
      skewed(${rows}, i, 'page') AS page, skewed(${rows}, i, 'source') AS source,
      if(chance(0.13, i, 'searched'), skewed(${rows * 100}, i, 'search'), NULL) AS search
    FROM range(${rows}) AS t(i)`;
  const query = `SELECT
      id64(if(chance(0.0001, i, 'again'), i - 1, i), 'hit') AS hit_id,
      id64(person, 'id') AS user_id,
      site AS site_id,
      day AS event_date,
      day + to_seconds(below(86400, i, 'time')) AS event_time,
      CAST(below(4294967296, person // 2, 'ip') - 2147483648 AS INTEGER) AS client_ip,
      CAST(skewed(9000, person, 'region') AS INTEGER) AS region_id,
      ${rarely(0.006, "1 + skewed(18, i, 'advertiser')", "advert")} AS ad_network,
      CAST(pick([1368, 1638, 1996, 1087, 1917, 1750, 1509, 582, 2560], person, 'screen') AS SMALLINT) AS screen_width,
      CAST(400 + 8 * skewed(200, person, 'width') AS SMALLINT) AS window_width,
      CAST(300 + 4 * skewed(200, person, 'height') AS SMALLINT) AS window_height,
      CAST(if(chance(0.06, person, 'mobile'), 1 + skewed(40, person, 'maker'), 0) AS SMALLINT) AS phone_maker,
      if(chance(0.06, person, 'mobile'), pick(${MODELS}, person, 'model') || ' ' || skewed(15, person, 'mark'), '') AS phone_model,
      if(search IS NULL, '', ${phrase(WORDS, 4, "search", "search")} || ' ' || search % 997) AS search_phrase,
      CAST(if(search IS NULL, 0, 1 + skewed(90, i, 'engine')) AS SMALLINT) AS search_engine,
      ${address("page")} AS url,
      ${phrase(WORDS, 7, "page // 2", "title")} || ' — ' || page // 2 AS title,
      if(chance(0.2, i, 'direct'), '', ${address("source")}) AS referrer,
      id64(page, 'url') AS url_hash,
      id64(source, 'url') AS referrer_hash,
      CAST(skewed(10, i, 'traffic') - 1 AS SMALLINT) AS traffic_source,
      ${rarely(0.07, 1, "refresh")} AS is_refresh,
      ${rarely(0.08, 1, "link")} AS is_link,
      ${rarely(0.01, 1, "download")} AS is_download,
      ${rarely(0.05, 1, "ignored")} AS is_ignored,
      ${OTHERS}
    FROM (${seeds})`;
  return fileFromSql(`hits-${rows}.parquet`, query);
}
