import { LOCAL_USER, type Cloud } from "../cloud/kind";
import type { Route } from "./server";

export function userRoutes({ store }: Cloud): Route[] {
  const me = (): object => {
    // The one user belongs to every group that owns something, as a deployer must.
    const owners = store.all().flatMap(({ state: { owner } }) => (typeof owner === "string" ? [owner] : []));
    const groups = [...new Set(["admins", "users", ...owners])].map((display) => ({ display }));
    return { id: "1", userName: LOCAL_USER, active: true, groups };
  };
  return [["GET", "/api/2.0/preview/scim/v2/Me", me]];
}
