import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { WAREHOUSE } from "../cloud/jobs";
import type { Cloud } from "../cloud/kind";
import { Failure, type Rows } from "../compute/worker";
import { explain, missing, parse } from "../errors";
import type { Call, Route } from "./server";

const PATH = "/api/2.0/sql/statements";
const CHUNK_ROWS = 10_000;
const RESULTS_KEPT_MS = 60 * 60 * 1000;

const request = z.object({
  warehouse_id: z.string(),
  statement: z.string().trim().min(1),
  catalog: z.string().optional(),
  schema: z.string().optional(),
  wait_timeout: z
    .string()
    .regex(/^(0|[5-9]|[1-4]\d|50)s$/, "must be 0s, or from 5s to 50s")
    .default("10s"),
  on_wait_timeout: z.enum(["CONTINUE", "CANCEL"]).optional(),
  row_limit: z.int().nonnegative().optional(),
  disposition: z.literal("INLINE").optional(),
  format: z.literal("JSON_ARRAY").optional(),
  parameters: z.array(z.unknown()).max(0, "the local workspace binds none; write literals").optional(),
});

interface Statement {
  readonly id: string;
  readonly stop: AbortController;
  status: { state: string; sql_state?: string; error?: { error_code: string; message: string } };
  result?: Rows;
}

export function statementRoutes({ store, tables }: Cloud): Route[] {
  const statements = new Map<string, Statement>();
  const find = (id: string): Statement => {
    const statement = statements.get(id);
    if (!statement) throw missing("Statement", id);
    return statement;
  };

  const execute = async (statement: Statement, body: z.infer<typeof request>): Promise<void> => {
    const { signal } = statement.stop;
    const query = { text: body.statement, catalog: body.catalog, schema: body.schema, limit: body.row_limit };
    try {
      statement.result = await tables.run(query, { signal, onStart: () => (statement.status = { state: "RUNNING" }) });
      statement.status = { state: "SUCCEEDED" };
    } catch (error) {
      statement.status = signal.aborted ? { state: "CANCELED" } : failed(error);
    }
    setTimeout(() => statements.delete(statement.id), RESULTS_KEPT_MS);
  };

  const submit = async ({ json }: Call): Promise<object> => {
    const body = parse(request, await json());
    store.demand([WAREHOUSE, body.warehouse_id]);
    const statement: Statement = { id: randomUUID(), stop: new AbortController(), status: { state: "PENDING" } };
    statements.set(statement.id, statement);
    const ended = execute(statement, body).then(() => true);
    const waitMs = 1000 * parseInt(body.wait_timeout);
    if (waitMs > 0 && !(await Promise.race([ended, sleep(waitMs)])) && body.on_wait_timeout === "CANCEL") {
      statement.stop.abort();
      await ended;
    }
    return show(statement);
  };

  const warehouses = (): object[] =>
    store.all(WAREHOUSE).map(({ id, state }) => ({ id, name: state.name, state: "RUNNING" }));

  return [
    ["GET", "/api/2.0/sql/warehouses", () => ({ warehouses: warehouses() })],
    ["POST", PATH, submit],
    ["GET", `${PATH}/*`, ({ parts: [id] }) => show(find(id))],
    ["GET", `${PATH}/*/result/chunks/*`, ({ parts: [id, index] }) => chunk(find(id), Number(index))],
    ["POST", `${PATH}/*/cancel`, ({ parts: [id] }) => find(id).stop.abort()],
  ];
}

function failed(error: unknown): Statement["status"] {
  const isSparks = error instanceof Failure;
  return {
    state: "FAILED",
    sql_state: isSparks ? error.details.sqlState : undefined,
    error: { error_code: isSparks ? "BAD_REQUEST" : "INTERNAL_ERROR", message: explain(error) },
  };
}

function show(statement: Statement): object {
  const { id, status, result } = statement;
  if (!result) return { statement_id: id, status };
  const manifest = {
    format: "JSON_ARRAY",
    schema: { column_count: result.columns.length, columns: result.columns },
    total_row_count: result.rows.length,
    total_chunk_count: Math.ceil(result.rows.length / CHUNK_ROWS),
    truncated: result.truncated,
  };
  return { statement_id: id, status, manifest, result: result.rows.length > 0 ? chunk(statement, 0) : {} };
}

function chunk({ id, result }: Statement, index: number): object {
  const all = result?.rows ?? [];
  const offset = index * CHUNK_ROWS;
  if (!Number.isInteger(index) || all[offset] === undefined) throw missing("Chunk", index);
  const rows = all.slice(offset, offset + CHUNK_ROWS);
  const next = { next_chunk_index: index + 1, next_chunk_internal_link: `${PATH}/${id}/result/chunks/${index + 1}` };
  const isLast = offset + rows.length === all.length;
  return { chunk_index: index, row_offset: offset, row_count: rows.length, data_array: rows, ...(!isLast && next) };
}
