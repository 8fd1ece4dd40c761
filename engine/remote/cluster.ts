import { randomBytes } from "node:crypto";
import type { Batch } from "../columns/column.js";
import { reader } from "../columns/values.js";
import { PlanError, UnsupportedError } from "../errors.js";
import { literal } from "../expr/node.js";
import type { Settings } from "../functions/definition.js";
import { aggregateCall, planAggregation } from "../plan/aggregate.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import type { RemoteEngine, RemoteSource, RemoteWrite } from "../session/remote.js";
import type { ScanRequest, TableSource } from "../tables/table-source.js";
import { type Field, INT64 } from "../types/data-type.js";
import { Spark } from "../unparser/dialects/spark.js";
import { writeQuery } from "../unparser/query.js";
import { Refusal } from "../unparser/refusal.js";
import type { Table } from "../unparser/relations/context.js";
import type { Channel } from "./channel.js";
import { execute } from "./execute.js";
import { type AnalyzeResponse, codecOf } from "./protocol.js";
import { readBatches } from "./results.js";
import { fieldsFromSpark } from "./types.js";
import { MAX_UPLOAD_BYTES, serialize, tooLarge } from "./upload.js";
import { fileWrite } from "./file-options.js";

export const SPARK = new Spark();
export const RELATION = codecOf("Relation");

/** A table that Spark reads, or a local one that is sent along with each query. */
export class ClusterSource implements RemoteSource {
  readonly estimatedRows: number | undefined;

  constructor(
    readonly engine: Cluster,
    readonly description: string,
    readonly fields: readonly Field[],
    /** An encoded Relation, or the local table. */
    readonly origin: Uint8Array | TableSource,
  ) {
    this.estimatedRows = origin instanceof Uint8Array ? undefined : origin.estimatedRows;
  }

  scan(): never {
    throw new UnsupportedError(
      `This step runs only on local data, but the table (${this.description}) is on Spark. Bring the rows here first with "await df.cache()".`,
    );
  }
}

/** A query as SQL, and the tables that it names. */
interface Statement {
  readonly sql: string;
  readonly tables: ReadonlyMap<TableSource, { name: string; projection: Set<number> }>;
}

/**
 * Runs plans on Spark. Each request carries all that it reads, so nothing is left on the server
 * for a later query to depend on, or for anyone to clear away.
 */
export class Cluster implements RemoteEngine {
  constructor(readonly channel: Channel) {}

  async fieldsOf(relation: Uint8Array, signal: AbortSignal): Promise<Field[]> {
    const root = { subqueryAlias: { input: relation, alias: "fusebook" } };
    const { schema } = await this.channel.call<AnalyzeResponse>(
      "AnalyzePlan",
      { schema: { plan: { root } } },
      signal,
    );
    return fieldsFromSpark(schema?.schema ?? {});
  }

  resultOf(plan: Plan, settings: Settings): TableSource {
    // With no columns, only the number of rows is wanted.
    const isCount = plan.columns.length === 0;
    const sent = isCount ? counted(plan) : plan;
    const statement = this.statement(
      sent,
      settings,
      sent.columns.map((_, k) => `c${k}`),
    );
    const types = sent.columns.map((column) => column.type);
    const run = this.run.bind(this);
    return {
      description: this.describe(statement),
      fields: plan.columns,
      async *scan({ signal }: ScanRequest): AsyncGenerator<Batch> {
        for await (const batch of readBatches(
          run(statement, signal, (root) => ({ root })),
          types,
        )) {
          yield isCount ? { length: Number(reader(batch.columns[0])(0)), columns: [] } : batch;
        }
      },
    };
  }

  writerOf(plan: Plan, settings: Settings, write: RemoteWrite): TableSource {
    return this.writer(plan, settings, fileWrite(write));
  }

  /** `operation` is a WriteOperation without its input. */
  writer(plan: Plan, settings: Settings, operation: object): TableSource {
    const statement = this.statement(plan, settings);
    const metrics = [{ expressionString: { expression: "count(1)" } }];
    const asCommand = (rows: object): object => {
      const input = { collectMetrics: { input: rows, name: "fusebook_written", metrics } };
      return { command: { writeOperation: { ...operation, input } } };
    };
    const run = this.run.bind(this);
    return {
      description: this.describe(statement),
      fields: [],
      async *scan({ signal }: ScanRequest): AsyncGenerator<Batch> {
        let length = 0;
        for await (const { observedMetrics } of run(statement, signal, asCommand)) {
          length = observedMetrics?.[0].values?.[0].long ?? length;
        }
        yield { length, columns: [] };
      },
    };
  }

  private describe({ sql }: Statement): string {
    return `spark ${this.channel.address}: ${sql.replace(/\n */g, " ")}`;
  }

  private statement(plan: Plan, settings: Settings, names?: string[]): Statement {
    const tables = this.tablesOf(plan);
    const findTable = (source: TableSource): Table | undefined => {
      const name = tables.get(source)?.name;
      const isSent = !(source instanceof ClusterSource && source.origin instanceof Uint8Array);
      return name === undefined
        ? undefined
        : { name: [name], ...(isSent && { columns: source.fields.map((_, k) => `c${k}`) }) };
    };
    try {
      return { sql: writeQuery({ dialect: SPARK, settings, findTable }, plan, names), tables };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const advice = [
        error.advice,
        'To run that step here, first bring its input local with "await df.cache()".',
      ];
      throw new UnsupportedError(
        `${error.subject} cannot run on Spark. ${advice.join(" ").trim()}`,
      );
    }
  }

  private tablesOf(root: Plan): Statement["tables"] {
    const tables = new Map<TableSource, { name: string; projection: Set<number> }>();
    // While Spark analyzes a query, its tables are views of the session, where others run too.
    const prefix = `fusebook_${randomBytes(6).toString("hex")}`;
    const plans = new Set([root]);
    for (const plan of plans) {
      for (const input of inputsOf(plan)) plans.add(input);
      if (
        plan.kind !== "scan" ||
        (plan.source.fields.length === 0 && plan.source.estimatedRows === 1)
      )
        continue;
      const { source } = plan;
      if (
        source instanceof ClusterSource &&
        source.engine !== this &&
        source.origin instanceof Uint8Array
      ) {
        throw new PlanError(
          'A query cannot read from two Spark connections. Bring one side local with "await df.cache()", and it is sent to the other.',
        );
      }
      const table = tables.get(source) ?? {
        name: `${prefix}_${tables.size + 1}`,
        projection: new Set(),
      };
      for (const position of plan.projection) table.projection.add(position);
      tables.set(source, table);
    }
    return tables;
  }

  private async *run(
    { sql, tables }: Statement,
    signal: AbortSignal,
    asPlan: (relation: object) => object,
  ) {
    const references: object[] = [];
    const limit = Math.min(MAX_UPLOAD_BYTES, this.channel.maxMessageBytes);
    let uploaded = 0;
    for (const [source, { name, projection }] of tables) {
      let input = source instanceof ClusterSource ? source.origin : source;
      if (!(input instanceof Uint8Array)) {
        const data = await serialize(
          input,
          [...projection].sort((a, b) => a - b),
          signal,
        );
        if ((uploaded += data.length) > limit)
          throw tooLarge(`The local table (${input.description})`, limit);
        input = RELATION.encode({ localRelation: { data } });
      }
      references.push({ subqueryAlias: { input, alias: name } });
    }
    yield* execute(
      this.channel,
      asPlan({ withRelations: { root: { sql: { query: sql } }, references } }),
      signal,
    );
  }
}

function counted(plan: Plan): Plan {
  const count = aggregateCall("count", [literal(INT64, 1)], { timeZone: null });
  return planAggregation(plan, { keys: [], sets: null }, [count]).plan;
}
