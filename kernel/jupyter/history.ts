interface Entry {
  readonly count: number;
  readonly code: string;
  readonly result: string | null;
}

export interface HistoryRequest {
  readonly hist_access_type?: string;
  readonly output?: boolean;
  readonly session?: number;
  readonly start?: number;
  readonly stop?: number | null;
  readonly n?: number | null;
  readonly pattern?: string;
  readonly unique?: boolean;
}

/** History lasts as long as the kernel, so there is one session. Requests may also call it 0. */
const session = 1;

/** The cells that were run with `store_history`. */
export class History {
  private readonly entries: Entry[] = [];

  add(entry: Entry): void {
    this.entries.push(entry);
  }

  find(request: HistoryRequest): unknown[] {
    return this.select(request).map(({ count, code, result }) => [
      session,
      count,
      request.output ? [code, result] : code,
    ]);
  }

  private select(request: HistoryRequest): Entry[] {
    if (request.hist_access_type === "range") {
      if (request.session && request.session !== session) return [];
      const [start, stop] = [request.start ?? 0, request.stop || Infinity];
      return this.entries.filter(({ count }) => count >= start && count < stop);
    }
    let found = this.entries;
    if (request.hist_access_type === "search") {
      const pattern = globPattern(request.pattern ?? "*");
      found = found.filter(({ code }) => pattern.test(code));
    }
    if (request.unique) {
      const latest = new Map(found.map((entry) => [entry.code, entry]));
      found = found.filter((entry) => latest.get(entry.code) === entry);
    }
    return found.slice(Math.max(found.length - (request.n ?? Infinity), 0));
  }
}

function globPattern(glob: string): RegExp {
  const escaped = glob.replace(/[$()+.[\\\]^{|}]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("?", ".").replace(/\*+/g, ".*")}$`, "su");
}
