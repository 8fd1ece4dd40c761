import protobuf from "protobufjs";

/**
 * The parts of Spark Connect's messages that Fusebook uses. Names, numbers and types are those of
 * Spark's own descriptors, which a check compares them with. Members of a `oneof` are `optional`.
 */
export const DEFINITIONS = `
syntax = "proto3";
package spark.connect;

service SparkConnectService {
  rpc AnalyzePlan(AnalyzePlanRequest) returns (AnalyzePlanResponse);
  rpc Config(ConfigRequest) returns (ConfigResponse);
  rpc ExecutePlan(ExecutePlanRequest) returns (stream ExecutePlanResponse);
  rpc ReattachExecute(ReattachExecuteRequest) returns (stream ExecutePlanResponse);
  rpc ReleaseExecute(ReleaseExecuteRequest) returns (ReleaseExecuteResponse);
  rpc Interrupt(InterruptRequest) returns (InterruptResponse);
  rpc ReleaseSession(ReleaseSessionRequest) returns (ReleaseSessionResponse);
}

message UserContext { string user_id = 1; }
message Plan { Relation root = 1; Command command = 2; }

message AnalyzePlanRequest {
  message Schema { Plan plan = 1; }
  message SparkVersion {}
  string session_id = 1; UserContext user_context = 2; string client_type = 3;
  Schema schema = 4; SparkVersion spark_version = 10;
  string client_observed_server_side_session_id = 17;
}
message AnalyzePlanResponse {
  message Schema { DataType schema = 1; }
  message SparkVersion { string version = 1; }
  Schema schema = 2; SparkVersion spark_version = 8; string server_side_session_id = 15;
}

message KeyValue { string key = 1; optional string value = 2; }
message ConfigRequest {
  message Set { repeated KeyValue pairs = 1; }
  message Get { repeated string keys = 1; }
  message Operation { Set set = 1; Get get = 2; }
  string session_id = 1; UserContext user_context = 2; Operation operation = 3;
  string client_type = 4; string client_observed_server_side_session_id = 8;
}
message ConfigResponse { repeated KeyValue pairs = 2; }

message ReattachOptions { bool reattachable = 1; }
message ResultChunkingOptions { bool allow_arrow_batch_chunking = 1; int64 preferred_arrow_chunk_size = 2; }
message ExecutePlanRequest {
  message RequestOption { ReattachOptions reattach_options = 1; ResultChunkingOptions result_chunking_options = 2; }
  string session_id = 1; UserContext user_context = 2; Plan plan = 3; string client_type = 4;
  repeated RequestOption request_options = 5; string operation_id = 6;
  string client_observed_server_side_session_id = 8;
}
message ExecutePlanResponse {
  message ArrowBatch {
    int64 row_count = 1; bytes data = 2; optional int64 start_offset = 3;
    optional int64 chunk_index = 4; optional int64 num_chunks_in_batch = 5;
  }
  // The relation is only ever sent back, so it stays as its bytes.
  message SqlCommandResult { bytes relation = 1; }
  message ObservedMetrics { repeated Expression.Literal values = 2; }
  message ResultComplete {}
  repeated ObservedMetrics observed_metrics = 6;
  ArrowBatch arrow_batch = 2; SqlCommandResult sql_command_result = 5; string response_id = 13;
  ResultComplete result_complete = 14; string server_side_session_id = 15;
}
message ReattachExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string operation_id = 3; string client_type = 4;
  optional string last_response_id = 5; string client_observed_server_side_session_id = 6;
}
message ReleaseExecuteRequest {
  message ReleaseAll {}
  message ReleaseUntil { string response_id = 1; }
  string session_id = 1; UserContext user_context = 2; string operation_id = 3; string client_type = 4;
  ReleaseAll release_all = 5; ReleaseUntil release_until = 6;
}
message ReleaseExecuteResponse {}
message InterruptRequest {
  enum InterruptType { INTERRUPT_TYPE_UNSPECIFIED = 0; INTERRUPT_TYPE_OPERATION_ID = 3; }
  string session_id = 1; UserContext user_context = 2; string client_type = 3;
  InterruptType interrupt_type = 4; string operation_id = 6;
}
message InterruptResponse { repeated string interrupted_ids = 2; }
message ReleaseSessionRequest { string session_id = 1; UserContext user_context = 2; string client_type = 3; }
message ReleaseSessionResponse {}

message Relation {
  Read read = 2; SQL sql = 10; LocalRelation local_relation = 11;
  SubqueryAlias subquery_alias = 16; CollectMetrics collect_metrics = 29; WithRelations with_relations = 41;
}
message Read {
  message NamedTable { string unparsed_identifier = 1; }
  message DataSource {
    string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4;
  }
  NamedTable named_table = 1; DataSource data_source = 2;
}
message Expression {
  message ExpressionString { string expression = 1; }
  message Literal { int64 long = 7; }
  ExpressionString expression_string = 4;
}
message CollectMetrics { Relation input = 1; string name = 2; repeated Expression metrics = 3; }
message SQL { string query = 1; }
message LocalRelation { bytes data = 1; }
message SubqueryAlias { bytes input = 1; string alias = 2; }
message WithRelations { Relation root = 1; repeated Relation references = 2; }

message Command { WriteOperation write_operation = 2; SqlCommand sql_command = 5; }
message SqlCommand { Relation input = 6; }
message WriteOperation {
  enum SaveMode {
    SAVE_MODE_UNSPECIFIED = 0; SAVE_MODE_APPEND = 1; SAVE_MODE_OVERWRITE = 2;
    SAVE_MODE_ERROR_IF_EXISTS = 3; SAVE_MODE_IGNORE = 4;
  }
  message SaveTable {
    enum TableSaveMethod { TABLE_SAVE_METHOD_UNSPECIFIED = 0; TABLE_SAVE_METHOD_SAVE_AS_TABLE = 1; }
    string table_name = 1; TableSaveMethod save_method = 2;
  }
  Relation input = 1; optional string source = 2; optional string path = 3; SaveTable table = 4;
  SaveMode mode = 5; repeated string partitioning_columns = 7; map<string, string> options = 9;
}

message DataType {
  message Plain {}
  message Decimal { optional int32 scale = 1; optional int32 precision = 2; }
  message String { string collation = 2; }
  message Array { DataType element_type = 1; }
  message StructField { string name = 1; DataType data_type = 2; }
  message Struct { repeated StructField fields = 1; }
  message Map { DataType key_type = 1; DataType value_type = 2; }
  Plain null = 1; Plain binary = 2; Plain boolean = 3; Plain byte = 4; Plain short = 5;
  Plain integer = 6; Plain long = 7; Plain float = 8; Plain double = 9; Decimal decimal = 10;
  String string = 11; Plain char = 12; Plain var_char = 13; Plain date = 14; Plain timestamp = 15;
  Plain timestamp_ntz = 16; Plain day_time_interval = 19;
  Array array = 20; Struct struct = 21; Map map = 22;
}
`;

export type Method =
  | "AnalyzePlan"
  | "Config"
  | "ExecutePlan"
  | "ReattachExecute"
  | "ReleaseExecute"
  | "Interrupt"
  | "ReleaseSession";

export interface Codec {
  encode(message: object): Buffer;
  /** A field that was not sent is missing, and a 64-bit integer is a number. */
  decode(bytes: Uint8Array): object;
}

const { root } = protobuf.parse(DEFINITIONS);

export function codecOf(name: string): Codec {
  const type = root.lookupType(`spark.connect.${name}`);
  return {
    encode: (message) => Buffer.from(type.encode(type.fromObject(message)).finish()),
    decode: (bytes) => type.toObject(type.decode(bytes), { longs: Number }),
  };
}

export function describeMethod(name: Method): { path: string; request: Codec; response: Codec } {
  const { requestType, responseType } = root.lookupService("SparkConnectService").methods[name];
  return {
    path: `/spark.connect.SparkConnectService/${name}`,
    request: codecOf(requestType),
    response: codecOf(responseType),
  };
}

export interface ArrowChunk {
  readonly rowCount?: number;
  readonly data?: Uint8Array;
  readonly startOffset?: number;
  readonly chunkIndex?: number;
  readonly numChunksInBatch?: number;
}

export interface ExecuteResponse {
  readonly responseId?: string;
  readonly arrowBatch?: ArrowChunk;
  readonly sqlCommandResult?: { readonly relation?: Uint8Array };
  readonly observedMetrics?: readonly { readonly values?: readonly { readonly long?: number }[] }[];
  readonly resultComplete?: object;
}

/** It has one member, named for its kind; none if the kind is not among those defined above. */
export interface SparkType {
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly string?: { readonly collation?: string };
  readonly array?: { readonly elementType: SparkType };
  readonly struct?: { readonly fields?: readonly { name?: string; dataType: SparkType }[] };
  readonly map?: { readonly keyType: SparkType; readonly valueType: SparkType };
}

export interface ConfigResponse {
  readonly pairs?: readonly { readonly key: string; readonly value?: string }[];
}

export interface AnalyzeResponse {
  readonly schema?: { readonly schema: SparkType };
  readonly sparkVersion?: { readonly version: string };
}
