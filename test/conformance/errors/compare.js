import { FusebookError, UnsupportedError } from "fusebook";
import { builtins } from "#engine/functions/builtins.js";
import { TOPICS } from "./topics.js";

/** The class of DataFusion's message: parse, name, type, value or unsupported. Undefined if it tells none. */
export function classOf(message) {
  return TOPICS.find(({ theirs }) => theirs.test(message))?.errorClass;
}

/** Whether our error is of the class of DataFusion's message, and about the same thing. */
export function isSameError(message, error) {
  if (!(error instanceof FusebookError)) return false;
  const text = error.message.replace(/\n +\d* \|.*/g, "");
  return TOPICS.some(({ errorClass, theirs, ours }) => {
    // What Fusebook cannot do at all says nothing of a name, a type or a value.
    if (error instanceof UnsupportedError && !/^(parse|unsupported)$/.test(errorClass))
      return false;
    const [expected, actual] = [theirs.exec(message), ours.exec(text)];
    if (!expected || !actual) return false;
    const subjects = [expected[1], actual[1]];
    return subjects.includes(undefined) || subject(subjects[0]) === subject(subjects[1]);
  });
}

/** A name without its quotes and table, and a function by its first name. */
function subject(text) {
  const name = text.replaceAll('"', "").split(".").at(-1).toLowerCase();
  const kinds = ["scalar", "aggregate", "window"];
  return kinds.map((kind) => builtins.find(kind, name)).find(Boolean)?.name ?? name;
}
