import type { Cloud } from "../cloud/kind";
import { missing } from "../errors";
import type { Route } from "./server";

export function tableRoutes({ tables }: Cloud): Route[] {
  const get = async (name: string): Promise<object> => {
    const table = await tables.describe(name);
    if (!table) throw missing("Table", name);
    return table;
  };
  return [["GET", "/api/2.1/unity-catalog/tables/*", ({ parts: [name] }) => get(name)]];
}
