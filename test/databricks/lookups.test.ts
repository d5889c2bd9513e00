import { currentUser, findWarehouse, getTable, type Workspace } from "../../infra/databricks";
import { errorOf, http, startServer, type Server } from "./server";

const TABLE = "GET /api/2.1/unity-catalog/tables/c.gold.t";

let server: Server;
let workspace: Workspace;
beforeEach(async () => {
  server = await startServer();
  workspace = await server.connect();
});

test("a table's columns come in order, with nullability, defaults and partitions", async () => {
  const field = JSON.stringify({ nullable: false, metadata: { CURRENT_DEFAULT: "'BR'" } });
  server.on(TABLE, {
    table_type: "MANAGED",
    owner: "deployers",
    comment: null,
    properties: { clusteringColumns: '[["id"]]' },
    columns: [
      { name: "day", type_text: "date", position: 2, partition_index: 0 },
      { name: "country", type_text: "string", position: 1, type_json: field },
      { name: "id", type_text: "bigint", nullable: false, comment: "The key" },
    ],
  });
  expect(await getTable(workspace, "c.gold.t")).toEqual({
    kind: "table",
    owner: "deployers",
    properties: { clusteringColumns: '[["id"]]' },
    columns: [
      { name: "id", type: "bigint", nullable: false, comment: "The key", partition: false },
      { name: "country", type: "string", nullable: false, default: "'BR'", partition: false },
      { name: "day", type: "date", nullable: true, partition: true },
    ],
  });
});

test("a view has its definition", async () => {
  server.on(TABLE, { table_type: "VIEW", view_definition: "SELECT 1" });
  expect(await getTable(workspace, "c.gold.t")).toMatchObject({ kind: "view", viewDefinition: "SELECT 1" });
});

test("only a 404 means that a table is missing", async () => {
  server.on(TABLE, http(404), http(403), {});
  expect(await getTable(workspace, "c.gold.t")).toBeUndefined();
  expect((await errorOf(getTable(workspace, "c.gold.t"))).status).toBe(403);
  expect((await errorOf(getTable(workspace, "c.gold.t"))).code).toBe("BAD_REPLY");
});

test("a warehouse is found by its exact name, unless it is deleted", async () => {
  const warehouses = [
    { id: "old", name: "dev", state: "DELETED" },
    { id: "other", name: "dev-2" },
    { id: "ours", name: "dev", state: "STOPPED" },
  ];
  server.on("GET /api/2.0/sql/warehouses", { warehouses });
  expect([await findWarehouse(workspace, "dev"), await findWarehouse(workspace, "prod")]).toEqual(["ours", undefined]);
});

test("the current user comes with the names of their groups", async () => {
  server.on("GET /api/2.0/preview/scim/v2/Me", {
    userName: "robot",
    groups: [{ display: "deployers" }, { value: "9" }],
  });
  expect(await currentUser(workspace)).toEqual({ userName: "robot", groups: ["deployers"] });
});
