import { z } from "zod";
import { parseReply } from "./errors";
import type { Workspace } from "./workspace";

const me = z.object({ userName: z.string(), groups: z.array(z.object({ display: z.string().optional() })).nullish() });

/** Who is signed in. A service principal's `userName` is its application id. */
export async function currentUser(workspace: Workspace): Promise<{ userName: string; groups: string[] }> {
  const reply = await workspace.request("GET", "/api/2.0/preview/scim/v2/Me");
  const { userName, groups } = parseReply(me, reply, "the current user");
  return { userName, groups: (groups ?? []).flatMap(({ display }) => display ?? []) };
}
