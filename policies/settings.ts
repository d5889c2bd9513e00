import { z } from "zod";
import { stackSchema } from "../infra/config/stack-schema";
import type { RuleSettings } from "../infra/standard";

const { shape } = stackSchema;
const config = z.object({
  "medallion:environment": shape["medallion:environment"].optional(),
  "medallion:bucketPrefix": shape["medallion:bucketPrefix"],
});

/** The engine hands a pack the stack's configuration. */
export function readSettings(env: NodeJS.ProcessEnv): RuleSettings {
  const values = config.parse(JSON.parse(env.PULUMI_CONFIG ?? "{}"));
  return { environment: values["medallion:environment"], bucketPrefix: values["medallion:bucketPrefix"] };
}
