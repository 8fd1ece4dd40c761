export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function markdownTable(header, rows) {
  const lines = [header, header.map((_, k) => (k === 0 ? "---" : "--:")), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const whole = (value) => Math.round(value).toLocaleString("en");
const ratio = (value) => (Number.isFinite(value) ? value.toFixed(value < 0.1 ? 3 : 2) : "");
const sum = (values) => values.reduce((total, value) => total + value, 0);
const geometricMean = (values) => Math.exp(sum(values.map(Math.log)) / values.length);

/** The median of the warm runs by one clock, "wall" or "cpu". NaN if the query failed. */
const warm = ({ runs }, clock) => (runs ? median(runs.slice(1).map((run) => run[clock])) : NaN);

/** Ours over a peer's. Against our own time on one thread it is the inverse: the speed-up. */
const compare = (ours, theirs, peer) => (peer.setup.isBaseline ? theirs / ours : ours / theirs);

const ratioAt = (name, ours, peer, clock) =>
  compare(warm(ours.results[name], clock), warm(peer.results[name], clock), peer);

/** For the queries that both engines finished. */
function ratios(ours, peer, clock) {
  return Object.keys(ours.results)
    .map((name) => ratioAt(name, ours, peer, clock))
    .filter(Number.isFinite);
}

/** Of an engine's time on one thread, the part that no other thread could take. */
function serialShare(results) {
  const runs = results.flatMap((result) => result.runs?.slice(1, 2) ?? []);
  const share = 1 - sum(runs.map((run) => run.parallel)) / sum(runs.map((run) => run.wall));
  return Number.isFinite(share) ? `${Math.round(share * 100)}%` : "";
}

function timeTable([ours, ...peers], loads, { cpu }) {
  const clock = cpu ? "cpu" : "wall";
  const time = (result) => {
    if (result.failure) return "failed";
    const aside = cpu ? warm(result, "wall") : result.runs[0].wall;
    const serial = serialShare([result]);
    return `${whole(warm(result, clock))} (${whole(aside)})${serial && `, ${serial} serial`}`;
  };
  const row = (title, own, against) => [
    title,
    own(ours),
    ...peers.flatMap((peer) => [own(peer), against(peer)]),
  ];
  const measure = (title, of) =>
    row(
      title,
      (engine) => whole(of(engine)),
      (peer) => (peer.setup.isBaseline ? "" : ratio(of(ours) / of(peer))),
    );
  const total = (by) => (engine) =>
    sum(Object.values(engine.results).map((result) => warm(result, by) || 0));
  return markdownTable(
    row(
      "",
      ({ setup }) => setup.title,
      ({ setup }) => (setup.isBaseline ? "speed-up" : "ratio"),
    ),
    [
      ...Object.keys(ours.results).map((name) =>
        row(
          name,
          (engine) => time(engine.results[name]),
          (peer) => ratio(ratioAt(name, ours, peer, clock)),
        ),
      ),
      row(
        "Geometric mean",
        () => "",
        (peer) => `**${ratio(geometricMean(ratios(ours, peer, clock)))}**`,
      ),
      measure("All queries", total("wall")),
      measure("All queries, CPU", total("cpu")),
      ...(peers.some(({ setup }) => setup.isBaseline)
        ? [
            row(
              "Serial share",
              ({ results }) => serialShare(Object.values(results)),
              () => "",
            ),
          ]
        : []),
      ...(loads ? [measure("Load", (engine) => engine.load[clock])] : []),
      measure("Peak memory, MB", (engine) => engine.peakBytes / 1e6),
    ],
  );
}

function remarks({ setup: { title }, results }) {
  const brief = (text) => text.split("\n")[0].slice(0, 300);
  return Object.entries(results).flatMap(([name, { failure, difference, excuse }]) => {
    if (failure) return [`- ${name} failed in ${title}: ${brief(failure)}`];
    if (difference) return [`- ${name} DISAGREES with ${title}: ${brief(difference)}`];
    return excuse ? [`- ${name} is not compared with ${title}: ${excuse}`] : [];
  });
}

export function suiteReport({ name, title, rows, inMemory, loads, engines }, options) {
  const holdings = engines
    .filter(({ setup }, k) => k === 0 || setup.kind !== "fusebook")
    .map(({ setup, load }) => `${setup.title} holds ${load.holds}.`);
  return [
    `### \`${name}\``,
    [`${title}: ${whole(rows)} rows.`, ...(inMemory ? holdings : [])].join(" "),
    timeTable(engines, loads, options),
    engines.flatMap(remarks).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** A line for each suite and peer. */
export function summaryTable(reports, { cpu, check }) {
  const line = ({ name, loads }, ours, peer) => {
    const each = ratios(ours, peer, cpu ? "cpu" : "wall");
    const results = Object.values(peer.results);
    const agreed = results.filter(({ difference }) => difference === null).length;
    const others = [
      geometricMean(ratios(ours, peer, "cpu")),
      loads ? ours.load.wall / peer.load.wall : NaN,
      ours.peakBytes / peer.peakBytes,
    ];
    const { title, isBaseline } = peer.setup;
    return [
      `\`${name}\``,
      isBaseline ? `${title} (speed-up; ${serialShare(results)} serial)` : title,
      `**${ratio(geometricMean(each))}**`,
      ratio(isBaseline ? Math.min(...each) : Math.max(...each)),
      ...others.map((value) => (isBaseline ? "" : ratio(value))),
      check ? `${agreed} of ${results.length}` : "",
    ];
  };
  return markdownTable(
    ["Suite", "Against", "Time", "Worst query", "CPU", "Load", "Peak memory", "Same answer"],
    reports.flatMap((report) =>
      report.engines.slice(1).map((peer) => line(report, report.engines[0], peer)),
    ),
  );
}
