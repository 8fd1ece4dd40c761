import type { DataType } from "apache-arrow";
import type { TableQuery } from "../../../renderers/live/protocol.js";
import { familyOf } from "../../../renderers/values/type-name.js";
import { PlanError } from "../../errors.js";
import type { DataFrame } from "../dataframe.js";
import type { SortExpr } from "../expr.js";
import { filterCondition, searchCondition } from "./conditions.js";
import type { Ordering } from "./sorted-stretch.js";
import { Written } from "./written.js";

/** The verbs that turn a frame, or a cache of it, into what the user has asked to see. */
export class Steps {
  private readonly conditions: Written[];
  private readonly keys: { expr: SortExpr; code: string }[];
  /** Undefined without a sort, or if its first key is nested: a null inside makes a comparison null. */
  readonly ordering: Ordering | undefined;

  constructor(frame: DataFrame, { search, filters, sort }: TableQuery) {
    const { columns } = frame.plan;
    const { fields } = frame.schema();
    const value = (at: number): Written => Written.column(columns[checkColumn(frame, at)], columns);
    this.conditions = filters.map(({ column, text }) =>
      filterCondition(value(column), fields[column], text),
    );
    if (search !== "") {
      const all = fields.map(({ type }, at): [Written, DataType] => [value(at), type]);
      this.conditions.push(searchCondition(all, search));
    }
    this.keys = sort.map(({ column, ascending }) => {
      const { expr, code } = value(column);
      return {
        expr: expr.sort({ ascending }),
        code: ascending ? code : `${code}.sort({ ascending: false })`,
      };
    });
    const [first] = sort;
    if (first && !isNested(fields[first.column].type)) {
      const { expr: key } = value(first.column);
      this.ordering = { key, ascending: first.ascending, sort: (rows) => this.sorted(rows) };
    }
  }

  get isEmpty(): boolean {
    return this.conditions.length + this.keys.length === 0;
  }

  get filters(): boolean {
    return this.conditions.length > 0;
  }

  filtered(frame: DataFrame): DataFrame {
    return frame.filter(...this.conditions.map(({ expr }) => expr));
  }

  sorted(frame: DataFrame): DataFrame {
    return this.keys.length > 0 ? frame.sort(this.keys.map(({ expr }) => expr)) : frame;
  }

  /** A cell that does the same to the variable `name`. */
  code(name: string): string {
    const calls = this.conditions.map(({ code }) => `filter(${code})`);
    if (this.keys.length > 0) calls.push(`sort(${this.keys.map(({ code }) => code).join(", ")})`);
    const chain = [name, ...calls].join("\n  .");
    const withoutStrings = chain.replace(/"(?:[^"\\]|\\.)*"/g, "");
    const used = Object.entries({ "col(": "col", "lit(": "lit", "(f.": "functions as f" })
      .filter(([use]) => withoutStrings.includes(use))
      .map(([, imported]) => imported);
    return used.length > 0 ? `import { ${used.join(", ")} } from "fusebook";\n\n${chain}` : chain;
  }
}

function isNested(type: DataType): boolean {
  return ["List", "Struct", "Map", "Union"].includes(familyOf(type));
}

export function checkColumn(frame: DataFrame, position: number): number {
  if (Number.isInteger(position) && position in frame.plan.columns) return position;
  throw new PlanError(`The table has no column at position ${position}.`);
}
