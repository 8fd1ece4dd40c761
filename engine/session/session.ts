import { bind } from "../expr/bind.js";
import type { ExprNode } from "../expr/node.js";
import type { PlanColumn } from "../expr/scope.js";
import { builtins } from "../functions/builtins.js";
import { FunctionRegistry } from "../functions/registry.js";
import { Stores } from "../storage/locate.js";
import { Catalogs } from "./catalog.js";
import {
  defaultSettings,
  type SessionOptions,
  type SessionSettings,
  withOptions,
} from "./config.js";

/** What a SessionContext and its DataFrames share. */
export class Session {
  settings: SessionSettings;
  readonly catalogs = new Catalogs();
  readonly stores = new Stores();
  readonly functions = new FunctionRegistry(builtins);

  constructor(options: SessionOptions = {}) {
    this.settings = withOptions(defaultSettings(), options);
  }

  bind(node: ExprNode, columns: readonly PlanColumn[]): ExprNode {
    return bind(node, { columns, settings: this.settings });
  }
}
