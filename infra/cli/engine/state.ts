import type { Stack } from "@pulumi/pulumi/automation";
import { z } from "zod";

const urns = z.array(z.string());
const values = z.record(z.string(), z.unknown());
const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

// Loose, so that what is saved keeps the fields of any engine.
const resource = z.looseObject({
  urn: z.string(),
  type: z.string(),
  id: z.string().optional(),
  protect: z.boolean().optional(),
  parent: z.string().optional(),
  inputs: values.optional(),
  outputs: values.optional(),
  dependencies: urns.nullish(),
  propertyDependencies: z.record(z.string(), urns.nullable()).nullish(),
});
const deployment = z.looseObject({
  resources: listOf(resource),
  pending_operations: listOf(z.looseObject({ resource })),
});

export type StoredResource = z.infer<typeof resource>;
type Contents = Pick<z.infer<typeof deployment>, "resources" | "pending_operations">;

export interface State extends Readonly<Contents> {
  save(edits: Partial<Contents>): Promise<void>;
}

export async function readState(engine: Stack): Promise<State> {
  const exported = await engine.exportStack();
  const stored = deployment.parse(exported.deployment ?? {});
  const save: State["save"] = (edits) => engine.importStack({ ...exported, deployment: { ...stored, ...edits } });
  return { resources: stored.resources, pending_operations: stored.pending_operations, save };
}
