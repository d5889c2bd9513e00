import { z } from "zod";
import { Deployment } from "../cloud/deployment";
import type { Cloud } from "../cloud/kind";
import { parse } from "../errors";
import type { Route } from "./server";

const values = z.record(z.string(), z.unknown()).default({});
const change = z.object({
  urn: z.string(),
  id: z.string().default(""),
  inputs: values,
  oldInputs: values,
  oldState: values,
  preview: z.boolean().default(false),
});

/** What the stand-in providers pass on from Pulumi's engine. */
export function standInRoutes(cloud: Cloud): Route[] {
  return (["diff", "create", "read", "update", "delete"] as const).map((verb) => [
    "POST",
    `/local/resources/${verb}`,
    async ({ json }) => new Deployment(cloud, parse(change, await json()))[verb](),
  ]);
}
