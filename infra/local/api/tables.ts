import type { Cloud } from "../cloud/kind";
import { missing } from "../errors";
import type { Call, Route } from "./server";

export function tableRoutes({ tables }: Cloud): Route[] {
  const get = async (name: string): Promise<object> => {
    const table = await tables.describe(name);
    if (!table) throw missing("Table", name);
    return table;
  };
  const list = async ({ query: { catalog_name: catalog = "", schema_name: schema = "" } }: Call): Promise<object> => {
    const listed: object[] = [];
    for (const name of await tables.list(catalog.toLowerCase(), schema.toLowerCase()))
      listed.push(await get(`${catalog}.${schema}.${name}`));
    return { tables: listed };
  };
  return [
    ["GET", "/api/2.1/unity-catalog/tables", list],
    ["GET", "/api/2.1/unity-catalog/tables/*", ({ parts: [name] }) => get(name)],
  ];
}
