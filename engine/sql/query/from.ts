import { oneRow } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { pick } from "../../plan/project.js";
import { type Context, type Relation, relationOf, within } from "../context.js";
import { positional } from "../expr/arguments.js";
import { partsOf, written } from "../names.js";
import { planQuery } from "../recursion.js";
import type {
  Alias,
  Argument,
  Join,
  Joined,
  MatchCondition,
  ObjectName,
  Sample,
  TableFactor,
  UnnestFactor,
} from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { open, refuseOthers, tagOf, unsupportedVariant, variant } from "../syntax/tree.js";
import { aliasedAs } from "./aliases.js";
import { beside, joinRelations } from "./joins.js";
import { planPivot, planUnpivot } from "./pivot.js";
import { sampled } from "./sample.js";
import { callTableFunction, readTable } from "./tables.js";
import { unnestBeside } from "./unnest.js";

export function planFrom(items: readonly Joined[], context: Context): Relation {
  if (items.length === 0) return relationOf(oneRow());
  return items.slice(1).reduce(
    (left, item) =>
      at(item, () => {
        const unnested = item.joins.length === 0 && besideUnnest(left, item.relation, context);
        return (
          unnested ||
          joinRelations(left, planJoined(item, context, within(context, left)), CROSS, context)
        );
      }),
    planJoined(items[0], context),
  );
}

const CROSS = { tag: "CrossJoin", constraint: null };

/** `lateral` also has what stands before it in the FROM list, which only a lateral part may read. */
function planJoined({ relation, joins }: Joined, context: Context, lateral = context): Relation {
  return joins.reduce(
    (left, join) => planJoin(left, join, context, lateral),
    planFactor(relation, context, lateral),
  );
}

export function planJoin(left: Relation, join: Join, context: Context, around = context): Relation {
  return at(join.relation, () => {
    refuseOthers(join, ["relation", "join_operator", "asof"], "a join");
    const { tag, value: constraint } = open(join.join_operator);
    const isCross =
      !join.asof && tag === "CrossJoin" && (!constraint || tagOf(constraint) === "None");
    const unnested = isCross && besideUnnest(left, join.relation, context);
    if (unnested) return unnested;
    const lateral = within(around, left);
    const right = planFactor(join.relation, tag.endsWith("Apply") ? lateral : context, lateral);
    if (tag !== "AsOf")
      return joinRelations(left, right, { tag, constraint, asof: join.asof }, context);
    const match = constraint as unknown as MatchCondition;
    return joinRelations(left, right, { ...match, tag: "Left", asof: true }, context);
  });
}

/** A cross join with UNNEST needs no join: the lists are spread where they are. */
function besideUnnest(left: Relation, factor: TableFactor, context: Context): Relation | undefined {
  const node = asUnnest(factor);
  if (!node) return undefined;
  const { plan, added } = at(factor, () => unnestBeside(left, node, context));
  return beside(left, { visible: added, qualified: added }, plan, context);
}

function asUnnest(factor: TableFactor): UnnestFactor | undefined {
  const call = variant(factor, "Function");
  if (!call || written(partsOf(call.name)).toLowerCase() !== "unnest")
    return variant(factor, "UNNEST");
  refuseOthers(call, ["lateral", "name", "args", "alias", "with_ordinality"], "UNNEST");
  return { ...call, array_exprs: call.args.map(positional) };
}

/** `lateral` is the context for a part that may read the tables to its left. */
function planFactor(factor: TableFactor, context: Context, lateral: Context): Relation {
  return at(factor, () => {
    const unnest = asUnnest(factor);
    if (unnest) return relationOf(unnestBeside(relationOf(oneRow()), unnest, lateral).plan);
    const { tag, value } = open(factor);
    const table = (plan: Plan, alias: Alias | null, sample: Sample | null = null): Relation =>
      relationOf(aliasedAs(sampled(plan, sample, context), alias, context));
    const call = (name: ObjectName, args: readonly Argument[]): Plan =>
      callTableFunction(partsOf(name), args, lateral);
    switch (tag) {
      case "Table": {
        refuseOthers(value, ["name", "alias", "args", "sample"], "FROM");
        if (value.args) refuseOthers(value.args, ["args"], "FROM");
        const plan = value.args
          ? call(value.name, value.args.args)
          : readTable(partsOf(value.name), context);
        return table(plan, value.alias, value.sample);
      }
      case "Function":
        refuseOthers(value, ["lateral", "name", "alias", "args"], "FROM");
        return table(call(value.name, value.args), value.alias);
      case "Derived": {
        refuseOthers(value, ["lateral", "subquery", "alias", "sample"], "FROM");
        const plan = planQuery(value.subquery, value.lateral ? lateral : context);
        return table(plan, value.alias, value.sample);
      }
      case "Pivot":
        return table(
          planPivot(planFactor(value.table, context, lateral), value, context),
          value.alias,
        );
      case "Unpivot":
        return table(
          planUnpivot(planFactor(value.table, context, lateral), value, context),
          value.alias,
        );
      case "NestedJoin": {
        const inner = planJoined(value.table_with_joins, context, lateral);
        if (!value.alias) return inner;
        return relationOf(aliasedAs(pick(inner.plan, inner.visible), value.alias, context));
      }
      default:
        throw unsupportedVariant(factor, "In FROM,");
    }
  });
}
