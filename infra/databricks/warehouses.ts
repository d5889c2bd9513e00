import { z } from "zod";
import { getPages, type Workspace } from "./workspace";

const page = z.object({
  warehouses: z.array(z.object({ id: z.string(), name: z.string(), state: z.string().nullish() })).nullish(),
});

/** The id of the SQL warehouse with exactly this name. */
export async function findWarehouse(workspace: Workspace, name: string): Promise<string | undefined> {
  const pages = await getPages(workspace, "/api/2.0/sql/warehouses", page);
  return pages
    .flatMap(({ warehouses }) => warehouses ?? [])
    .find((warehouse) => warehouse.name === name && !["DELETED", "DELETING"].includes(warehouse.state ?? ""))?.id;
}
