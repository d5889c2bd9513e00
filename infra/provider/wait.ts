import { setTimeout } from "node:timers/promises";
import { z } from "zod";
import { IN_STATE_ONLY, type Handler } from "./handler";

export const wait: Handler<{ seconds: number }> = {
  ...IN_STATE_ONLY,
  schema: z.object({ seconds: z.number().min(0) }),
  async create({ seconds }, { signal }) {
    // Where stand-ins answer for AWS, there is no role to spread.
    if (!process.env.MEDALLION_LOCAL_WORKSPACE) await setTimeout(seconds * 1000, undefined, { signal });
    return "waited";
  },
};
