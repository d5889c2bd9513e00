import { z } from "zod";
import { parseReply, unlessStatus } from "./errors";
import { parseJson } from "./failures";
import { optionalText } from "./schemas";
import type { Workspace } from "./workspace";

export interface LiveColumn {
  readonly name: string;
  /** As Unity Catalog spells it: `bigint`, `decimal(10,2)`. */
  readonly type: string;
  readonly nullable: boolean;
  readonly comment?: string;
  /** SQL text. */
  readonly default?: string;
  readonly partition: boolean;
}

export interface LiveTable {
  readonly kind: "table" | "view";
  readonly owner?: string;
  readonly comment?: string;
  readonly properties: Record<string, string>;
  readonly viewDefinition?: string;
  readonly columns: LiveColumn[];
}

const column = z.object({
  name: z.string(),
  type_text: z.string(),
  type_json: optionalText,
  position: z.int().default(0),
  nullable: z.boolean().nullish(),
  comment: optionalText,
  partition_index: z.int().nullish(),
});
/** `type_json` holds Spark's description of the field, the only place where a default shows. */
const sparkField = z.object({
  nullable: z.boolean().optional(),
  metadata: z.object({ CURRENT_DEFAULT: z.string().optional() }).optional(),
});
const table = z.object({
  table_type: z.string(),
  owner: optionalText,
  comment: optionalText,
  properties: z.record(z.string(), z.string()).nullish(),
  view_definition: optionalText,
  columns: z.array(column).nullish(),
});

/** Reads `catalog.schema.table`, written without back-ticks. It needs no warehouse. */
export async function getTable(workspace: Workspace, fullName: string): Promise<LiveTable | undefined> {
  const path = `/api/2.1/unity-catalog/tables/${encodeURIComponent(fullName)}`;
  const reply = await unlessStatus([404], workspace.request("GET", path));
  if (reply === undefined) return undefined;
  const live = parseReply(table, reply, `table ${fullName}`);
  return {
    kind: live.table_type.endsWith("VIEW") ? "view" : "table",
    owner: live.owner,
    comment: live.comment,
    properties: live.properties ?? {},
    viewDefinition: live.view_definition,
    columns: (live.columns ?? []).toSorted((a, b) => a.position - b.position).map(toColumn),
  };
}

function toColumn(live: z.infer<typeof column>): LiveColumn {
  const field = live.type_json ? parseReply(sparkField, parseJson(live.type_json), `column ${live.name}`) : {};
  return {
    name: live.name,
    type: live.type_text,
    nullable: live.nullable ?? field.nullable ?? true,
    comment: live.comment,
    default: field.metadata?.CURRENT_DEFAULT,
    partition: (live.partition_index ?? -1) >= 0,
  };
}
