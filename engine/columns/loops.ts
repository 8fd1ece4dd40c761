// On every turn of a loop, V8 checks each typed array's kind, buffer and length again, which costs
// more than a short body does. A loop that takes several rows a turn is about twice as quick.
//
// A body takes only typed arrays and numbers: V8 drops code that has touched a query's own objects
// when they are collected, and the next query would start cold. It must also be short, since V8
// inlines about 900 bytes of bytecode in all.

type Loop = (...args: unknown[]) => number;

const ROWS_A_TURN = 6;
let loops = 0;

/** A function of a row count and `args`, which calls `body` for each row. */
export function eachRow<Args extends unknown[]>(
  body: (row: number, ...args: Args) => unknown,
): (length: number, ...args: Args) => void {
  return unrolled(body, false);
}

/** Like `eachRow`, with a number that each row is given and passes on, and that the loop returns. */
export function foldRows<Args extends unknown[]>(
  body: (row: number, carried: number, ...args: Args) => number,
): (length: number, initial: number, ...args: Args) => number {
  return unrolled(body, true);
}

/** All loops are called from this one place, so V8 inlines none, and each keeps its own allowance. */
function unrolled(body: { length: number }, carries: boolean): Loop {
  let loop: Loop | undefined;
  return (...args) => (loop ??= generate(body, carries))(...args);
}

function generate(body: { length: number }, carries: boolean): Loop {
  const args = Array.from({ length: body.length - 1 }, (_, k) => `a${k}`);
  const step = `if (row >= length) return a0; ${carries ? "a0 =" : ""} body(row++, ${args});`;
  // Functions of the same text would share what V8 learns of them, hence the number.
  const head = `function loop${++loops}(length, ${args})`;
  return new Function(
    "body",
    `return ${head} { for (let row = 0; ; ) { ${step.repeat(ROWS_A_TURN)} } }`,
  )(body);
}
