import { z } from "zod";
import { planTableChange } from "../blueprint/table-change";
import type { LiveTable } from "../databricks";
import { alterTableSql, createTableSql, setOwnerSql, type Alteration } from "../sql/ddl";
import { quoteTable } from "../sql/quote";
import { canonicalType } from "../sql/types";
import { Refusal, type Handler, type Session } from "./handler";
import { execute, findLive, fullName, RELATION_IDENTITY, relationSchema } from "./relation";

const sqlType = z.string().transform((text, context) => {
  const read = canonicalType(text);
  if (!read.ok) context.addIssue(`${read.message}. ${read.fix}`);
  return read.ok ? read.type : text;
});

const tableSchema = relationSchema.extend({
  columns: z
    .array(
      z.object({
        name: z.string().min(1),
        type: sqlType,
        nullable: z.boolean(),
        comment: z.string().optional(),
        default: z.string().optional(),
      }),
    )
    .min(1),
  clusterBy: z.array(z.string()),
  key: z.array(z.string()),
  properties: z.record(z.string(), z.string()),
  rebuildable: z.boolean(),
});
type TableState = z.infer<typeof tableSchema>;

export const table: Handler<TableState> = {
  schema: tableSchema,
  identity: RELATION_IDENTITY,

  vet(old, wanted) {
    if (fullName(old) !== fullName(wanted)) {
      throw new Refusal(
        "data-protected",
        `${fullName(old)} would become ${fullName(wanted)}, and leave its rows behind. Keep its name.`,
      );
    }
    if (wanted.rebuildable && !old.rebuildable) {
      throw new Refusal(
        "data-protected",
        `a model would overwrite the rows loaded into ${fullName(old)}. Give the model another name.`,
      );
    }
    alterationsFor(old, wanted, old.rebuildable && wanted.rebuildable);
  },

  async create(wanted, session) {
    // Nothing tells who filled a table that we find, so it loses no column.
    await converge(wanted, { key: wanted.key, rebuildable: false }, session);
    return fullName(wanted);
  },

  async read(_id, old, session) {
    const live = await findLive("table", old, session);
    return live && stateOf(live, old, session);
  },

  update: (_id, old, wanted, session) =>
    converge(wanted, { key: old.key, rebuildable: old.rebuildable && wanted.rebuildable }, session),

  async delete(_id, old, session) {
    if (!(await findLive("table", old, session))) return;
    throw new Refusal(
      "data-protected",
      `Medallion drops no table. To be rid of ${fullName(old)}, drop it by hand first.`,
    );
  },
};

/** Compares with the live table, not with state, so that an interrupted change is finished by the next. */
async function converge(
  wanted: TableState,
  known: Pick<TableState, "key" | "rebuildable">,
  session: Session,
): Promise<void> {
  const live = await findLive("table", wanted, session);
  if (live?.columns.some((column) => column.partition)) {
    throw new Refusal(
      "schema-change-explicit",
      `${fullName(wanted)} exists and is partitioned, so it can't be clustered. Use another name.`,
    );
  }
  const statements = live
    ? alterationsFor(await stateOf(live, { ...wanted, ...known }, session), wanted, known.rebuildable).map((change) =>
        alterTableSql(wanted, change),
      )
    : [createTableSql(wanted)];
  if (live?.owner !== wanted.owner) statements.push(setOwnerSql("TABLE", wanted, wanted.owner));
  for (const statement of statements) await execute(statement, wanted, session);
}

function alterationsFor(current: TableState, wanted: TableState, rebuildable: boolean): readonly Alteration[] {
  const { alterations, refusals } = planTableChange(current, wanted, rebuildable);
  if (refusals.length === 0) return alterations;
  throw new Refusal("schema-change-explicit", refusals.map((why) => `${fullName(wanted)}: ${why}`).join("\n"));
}

/** `declared` gives what a table does not store, and the properties that we answer for. */
async function stateOf(live: LiveTable, declared: TableState, session: Session): Promise<TableState> {
  const detail = await execute(`DESCRIBE DETAIL ${quoteTable(declared)}`, declared, session);
  const clustering = detail.rows[0]?.[detail.columns.findIndex(({ name }) => name === "clusteringColumns")];
  return {
    ...declared,
    owner: live.owner ?? declared.owner,
    comment: live.comment || undefined,
    columns: live.columns.map(({ name, type, nullable, comment, default: value }) => ({
      name,
      type: sqlType.safeParse(type).data ?? type,
      nullable,
      comment: comment || undefined,
      default: value,
    })),
    clusterBy: z.array(z.string()).parse(JSON.parse(clustering ?? "[]")),
    properties: Object.fromEntries(Object.entries(live.properties).filter(([key]) => key in declared.properties)),
  };
}
