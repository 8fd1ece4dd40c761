// A web server for a folder, which can be slow or faulty. It runs on a thread of its own, because
// building a query blocks the caller's.
import { once } from "node:events";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { brotliCompressSync, gzipSync } from "node:zlib";

/**
 * `serve(folder, ...rules)` sets what it does, and `log()` gives the requests since the last call.
 * The first rule that fits a request applies:
 * - `method`, `match` (a pattern for the URL), `from` (a range's least start), `times`: which it fits
 * - `status`, `headers`, `body`: an answer in place of the file
 * - `delayMs`, `stall`, `drop`, `whole`, `encoding`, `untagged`: how the file is sent
 */
export async function startServer() {
  const worker = new Worker(new URL(import.meta.url), { workerData: "server" });
  const ask = async (message) => (worker.postMessage(message), (await once(worker, "message"))[0]);
  const [port] = await once(worker, "message");
  return {
    url: `http://127.0.0.1:${port}`,
    serve: (folder, ...rules) => ask({ folder, rules }),
    log: () => ask({}),
    stop: () => worker.terminate(),
  };
}

let [folder, rules, log] = ["", [], []];

async function answer(request, response) {
  const { method, url, headers } = request;
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? "") ?? [];
  const entry = { method, url, headers, bytes: 0, received: 0, at: performance.now() };
  log.push(entry);
  const rule =
    rules.find(
      (each) =>
        (each.method ?? method) === method &&
        (each.match?.test(url) ?? true) &&
        Number(first ?? 0) >= (each.from ?? 0) &&
        (each.times === undefined || each.times-- > 0),
    ) ?? {};
  for await (const chunk of request) entry.received += chunk.length;
  if (rule.delayMs) await sleep(rule.delayMs);
  if (rule.stall) return;
  if (rule.status) return response.writeHead(rule.status, rule.headers).end(rule.body);

  const path = join(folder, decodeURIComponent(new URL(url, "http://host").pathname));
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return response.writeHead(404).end();
  const { size, mtime, mtimeMs } = stats;
  const etag = `"${size}-${mtimeMs}"`;
  if (!rule.untagged)
    response.setHeader("etag", etag).setHeader("last-modified", mtime.toUTCString());
  if (headers["if-none-match"] === etag) return response.writeHead(304).end();
  if (rule.whole || rule.encoding) {
    const encode = { gzip: gzipSync, br: brotliCompressSync }[rule.encoding] ?? ((bytes) => bytes);
    const body = encode(readFileSync(path));
    entry.bytes = body.length;
    // Written before it is ended, so it has no length.
    response.writeHead(200, rule.encoding && { "content-encoding": rule.encoding }).write(body);
    return response.end();
  }
  const start = first === "" ? Math.max(0, size - Number(last)) : Number(first ?? 0);
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  if (first !== undefined && start >= size) return response.writeHead(416).end();
  response.writeHead(first === undefined ? 200 : 206, {
    "accept-ranges": "bytes",
    "content-length": end - start,
    ...(first !== undefined && { "content-range": `bytes ${start}-${end - 1}/${size}` }),
  });
  if (method === "HEAD" || size === 0) return response.end();
  if (rule.drop) return response.write("x", () => response.destroy());
  entry.bytes = end - start;
  createReadStream(path, { start, end: end - 1, highWaterMark: 2 ** 20 }).pipe(response);
}

if (!isMainThread && workerData === "server") {
  const server = createServer(answer).listen(0, "127.0.0.1", () =>
    parentPort.postMessage(server.address().port),
  );
  parentPort.on("message", (message) => {
    if (message.rules) ({ folder, rules } = message);
    parentPort.postMessage(log.splice(0));
  });
}
