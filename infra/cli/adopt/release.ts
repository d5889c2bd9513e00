import { z } from "zod";
import { nameIn } from "../engine/journal";
import { PRODUCT, ROSTER } from "../engine/scope";
import type { StoredResource } from "../engine/state";

const roster = z.looseObject({ products: z.array(z.looseObject({ product: z.string() })) });

/** A stack's state without one product, and without any mention of it. */
export function withoutProduct(resources: readonly StoredResource[], product: string): StoredResource[] {
  const gone = new Set<string | undefined>();
  // State lists a parent before its children.
  for (const { urn, type, parent } of resources) {
    if ((type === PRODUCT && nameIn(urn) === product) || gone.has(parent)) gone.add(urn);
  }
  const left = (urns: readonly string[] | null | undefined): string[] => urns?.filter((urn) => !gone.has(urn)) ?? [];
  const unlisted = (values: unknown): z.infer<typeof roster> => {
    const listed = roster.parse(values);
    return { ...listed, products: listed.products.filter((member) => member.product !== product) };
  };
  return resources
    .filter(({ urn }) => !gone.has(urn))
    .map((resource) => ({
      ...resource,
      dependencies: left(resource.dependencies),
      propertyDependencies: Object.fromEntries(
        Object.entries(resource.propertyDependencies ?? {}).map(([input, urns]) => [input, left(urns)]),
      ),
      ...(resource.type === ROSTER && { inputs: unlisted(resource.inputs), outputs: unlisted(resource.outputs) }),
    }));
}
