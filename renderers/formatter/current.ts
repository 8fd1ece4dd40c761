import { AsyncLocalStorage } from "node:async_hooks";
import { aFunction, checkValue } from "../options.js";
import {
  type CellBuilder,
  defaultSettings,
  type FormatterSettings,
  type HeaderBuilder,
  type TypeFormatters,
} from "./settings.js";
import { changeSettings } from "./validation.js";

/** The settings in force. Assigning to one checks it and changes it. */
export interface Formatter extends FormatterSettings {
  /** Sets how HTML shows one family of types: `registerFormatter("Float", (x) => x.toFixed(2))`. */
  registerFormatter<Family extends keyof TypeFormatters>(
    family: Family,
    format: NonNullable<TypeFormatters[Family]>,
  ): void;
  /** Sets `cellBuilder`. */
  setCustomCellBuilder(builder: CellBuilder): void;
  /** Sets `headerBuilder`. */
  setCustomHeaderBuilder(builder: HeaderBuilder): void;
}

const scoped = new AsyncLocalStorage<Formatter>();
let shared = createFormatter(defaultSettings);

/** The formatter that tables use here: that of the enclosing `withFormatter`, or the shared one. */
export function getFormatter(): Formatter {
  return scoped.getStore() ?? shared;
}

/**
 * Sets how tables are shown from now on. Settings that are left out return to their defaults; to
 * change just one, assign to it on `getFormatter()`.
 *
 * @example configureFormatter({ maxRows: 25, maxCellLength: 60 });
 */
export function configureFormatter(settings: Partial<FormatterSettings> = {}): void {
  const next = changeSettings(defaultSettings, settings);
  const inner = scoped.getStore();
  if (inner) Object.assign(inner, next);
  else shared = createFormatter(next);
}

/** Returns every setting to its default. */
export function resetFormatter(): void {
  configureFormatter();
}

/**
 * Runs `action` with some settings changed. They hold across its `await`s, and for nothing else
 * that runs meanwhile.
 *
 * @example await withFormatter({ maxRows: 50 }, () => display(df));
 */
export function withFormatter<Result>(
  settings: Partial<FormatterSettings>,
  action: () => Result,
): Result {
  checkValue("The second argument of withFormatter", action, aFunction);
  return scoped.run(createFormatter(changeSettings(getFormatter(), settings)), action);
}

/** The methods are inherited, so that spreading a formatter gives just its settings. */
function createFormatter(settings: FormatterSettings): Formatter {
  const methods: Omit<Formatter, keyof FormatterSettings> = {
    registerFormatter: (family, format) =>
      change({ typeFormatters: { ...state.typeFormatters, [family]: format } }),
    setCustomCellBuilder: (cellBuilder) => change({ cellBuilder }),
    setCustomHeaderBuilder: (headerBuilder) => change({ headerBuilder }),
  };
  const state: Formatter = Object.assign(Object.create(methods), settings);
  function change(changes: Partial<FormatterSettings>): void {
    Object.assign(state, changeSettings(state, changes));
  }
  return new Proxy(state, {
    set(_state, name, value) {
      change({ [name]: value });
      return true;
    },
  });
}
