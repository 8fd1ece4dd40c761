export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function markdownTable(header, rows) {
  const lines = [header, header.map((_, k) => (k === 0 ? "---" : "--:")), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const TITLES = { datafusion: "DataFusion", duckdb: "DuckDB", polars: "Polars", arquero: "Arquero" };
const whole = (value) => Math.round(value).toLocaleString("en");
const ratio = (value) => value.toFixed(value < 0.1 ? 3 : 2);

/** Milliseconds: the median of the warm runs, the first run in brackets, and ours over each peer's. */
export function suiteTable({ fusebook: ours, ...peers }) {
  const names = Object.keys(ours.times);
  const warm = (report, name) => median(report.times[name].slice(1));
  const time = (report, name) => `${whole(warm(report, name))} (${whole(report.times[name][0])})`;
  const over = (peer, name) => warm(ours, name) / warm(peer, name);
  const mean = (peer) =>
    Math.exp(names.reduce((sum, name) => sum + Math.log(over(peer, name)), 0) / names.length);
  const row = (title, own, cells) => [title, own, ...Object.values(peers).flatMap(cells)];
  const megabytes = (report) => whole(report.peakBytes / 1e6);
  return markdownTable(
    ["", "Fusebook", ...Object.keys(peers).flatMap((peer) => [TITLES[peer], "ratio"])],
    [
      ...names.map((name) =>
        row(name, time(ours, name), (peer) => [time(peer, name), ratio(over(peer, name))]),
      ),
      row("Geometric mean", "", (peer) => ["", `**${ratio(mean(peer))}**`]),
      row("Peak memory, MB", megabytes(ours), (peer) => [
        megabytes(peer),
        ratio(ours.peakBytes / peer.peakBytes),
      ]),
    ],
  );
}
