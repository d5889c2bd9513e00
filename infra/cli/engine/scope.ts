import type { PulumiFn, Stack } from "@pulumi/pulumi/automation";
import { z } from "zod";
import type { Blueprint } from "../../blueprint";
import type { OpenStack } from "../project";

const PRODUCT = "medallion:index:DataProduct";
const SHARED = ["medallion:index:Runtime", "medallion:index:Warehouse", "medallion:index:Roster", "pulumi:providers:"];

const deployment = z.object({
  resources: z.array(z.object({ urn: z.string(), type: z.string(), protect: z.boolean().optional() })).nullish(),
});

export type StoredResource = NonNullable<z.infer<typeof deployment>["resources"]>[number];

/** How much of a stack one preview or update covers. */
export interface Scope {
  readonly program: PulumiFn;
  readonly target?: string[];
  readonly refresh: boolean;
}

export async function storedResources(engine: Stack): Promise<StoredResource[]> {
  return deployment.nullish().parse((await engine.exportStack()).deployment)?.resources ?? [];
}

export function programOf(blueprint: Blueprint, root: string): PulumiFn {
  return async () => (await import("../../program/index.js")).deployBlueprint(blueprint, root);
}

/** One product comes with what the stack shares, since it can't run without. */
export async function scopeOf(
  engine: Stack,
  { blueprint, project }: OpenStack,
  product: string | undefined,
  refresh: boolean,
): Promise<Scope> {
  if (product === undefined) return { program: programOf(blueprint, project.root), refresh };
  // The runtime's folder lists every product's principal, and so can't hear of a product that will not be made now.
  const stored = await storedResources(engine);
  const isDeployed = (name: string): boolean =>
    stored.some(
      ({ type, urn }) => type.endsWith(":ServicePrincipal") && urn.includes(PRODUCT) && urn.endsWith(`::${name}`),
    );
  const products = blueprint.products.filter(({ name }) => name === product || isDeployed(name));
  const own = [`**::${PRODUCT}**::${product}`, `**::${PRODUCT}**::${product}.**`];
  const target = [...own, ...SHARED.map((type) => `**::${type}**`)];
  return { program: programOf({ ...blueprint, products }, project.root), target, refresh };
}
