import { createSpace, deleteSpace, getSpace, setSpacePermissions, type Workspace } from "../../infra/databricks";
import { hangUp, http, startServer, type Server } from "./server";

const SPACES = "/api/2.0/genie/spaces";
const TAXI = { title: "Taxi", warehouseId: "w1", parentPath: "/Workspace/dev", serializedSpace: '{"version":2}' };
const BODY = {
  title: "Taxi",
  description: "",
  warehouse_id: "w1",
  parent_path: "/Workspace/dev",
  serialized_space: '{"version":2}',
};
/** The workspace gives the folder back without `/Workspace`. */
const OURS = { space_id: "ours", title: "Taxi", parent_path: "/dev" };

let server: Server;
let workspace: Workspace;
beforeEach(async () => {
  server = await startServer();
  workspace = await server.connect();
  server.on(`PATCH ${SPACES}/ours`, {});
});

const writes = () => server.received.map(({ route }) => route).filter((route) => !route.startsWith("GET"));

test("a space is made beside namesakes in another folder or of another owner", async () => {
  const namesakes = [
    { space_id: "prod", title: "Taxi", parent_path: "/prod" },
    { space_id: "theirs", title: "Taxi" },
  ];
  server.on(`GET ${SPACES}`, { spaces: namesakes }).on(`GET ${SPACES}/theirs`, http(403)).on(`POST ${SPACES}`, OURS);
  expect(await createSpace(workspace, TAXI)).toBe("ours");
  expect(writes()).toEqual([`POST ${SPACES}`]);
  expect(server.calls(`POST ${SPACES}`)[0]!.json).toEqual(BODY);
});

test("a space that exists, on whichever page, is adopted and updated without an etag", async () => {
  server.on(`GET ${SPACES}`, { next_page_token: "more" }, { spaces: [{ space_id: "ours", title: "Taxi" }] });
  server.on(`GET ${SPACES}/ours`, { ...OURS, etag: "1" });
  expect(await createSpace(workspace, TAXI)).toBe("ours");
  expect(writes()).toEqual([`PATCH ${SPACES}/ours`]);
  expect(server.calls(`PATCH ${SPACES}/ours`)[0]!.json).toEqual(BODY);
});

test("after a lost reply, the space that it made is adopted", async () => {
  server.on(`GET ${SPACES}`, {}, { spaces: [OURS] }).on(`POST ${SPACES}`, hangUp);
  expect(await createSpace(workspace, TAXI)).toBe("ours");
  expect(writes()).toEqual([`POST ${SPACES}`, `PATCH ${SPACES}/ours`]);
});

test("if the lost attempt lands late, the duplicate is removed", async () => {
  const duplicate = { ...OURS, space_id: "duplicate", title: "Taxi 2030-01-01 00:00:01" };
  server.on(`GET ${SPACES}`, {}, {}, { spaces: [duplicate, OURS] }).on(`POST ${SPACES}`, hangUp, duplicate);
  expect(await createSpace(workspace, TAXI)).toBe("ours");
  expect(writes().filter((route) => route.startsWith("DELETE"))).toEqual([`DELETE ${SPACES}/duplicate`]);
});

test("a space is read with its definition, and one that is gone is no error", async () => {
  server.on(`GET ${SPACES}/ours`, { ...BODY, space_id: "ours", description: null });
  expect(await getSpace(workspace, "ours")).toEqual({ id: "ours", ...TAXI });
  expect(server.received[0]!.query).toEqual({ include_serialized_space: "true" });
  expect(await getSpace(workspace, "gone")).toBeUndefined();
  await expect(deleteSpace(workspace, "gone")).resolves.toBeUndefined();
});

test("permissions are replaced whole", async () => {
  server.on("PUT /api/2.0/permissions/genie/ours", {});
  await setSpacePermissions(workspace, "ours", [{ group: "analysts", level: "CAN_RUN" }]);
  expect(server.received[0]!.json).toEqual({
    access_control_list: [{ group_name: "analysts", permission_level: "CAN_RUN" }],
  });
});
