// Runs a query against stand-ins that only note what is asked of them, as a tree for reference.py.

const STEP = Symbol("step");

function standIn(step) {
  return new Proxy(function () {}, {
    get: (_, key) => (key === STEP ? step : standIn({ op: "get", of: step, key })),
    apply: (_, __, args) => standIn({ op: "call", of: step, args: args.map(encode) }),
    construct: (_, args) => standIn({ op: "call", of: step, args: args.map(encode) }),
  });
}

function encode(value) {
  if (value?.[STEP]) return value[STEP];
  if (typeof value === "function") {
    const params = ["x", "i"].slice(0, value.length);
    const body = value(...params.map((name) => standIn({ op: "variable", name })));
    return { op: "lambda", params, body: encode(body) };
  }
  if (typeof value === "bigint") return { op: "int", text: String(value) };
  if (typeof value === "number" && !Number.isSafeInteger(value))
    return { op: "float", text: String(value) };
  if (value instanceof Date) return { op: "date", ms: value.getTime() };
  if (value instanceof Uint8Array) return { op: "bytes", items: [...value] };
  if (Array.isArray(value)) return { op: "list", items: value.map(encode) };
  if (typeof value === "object" && value !== null) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return { op: "object", entries: entries.map(([key, item]) => [key, encode(item)]) };
  }
  return { op: "plain", value: value ?? null };
}

export function trace(query) {
  if (typeof query === "string") return trace(({ ctx }) => ctx.sql(query));
  return encode(query(new Proxy({}, { get: (_, name) => standIn({ op: "root", name }) })));
}
