import { PRINCIPAL } from "../cloud/access";
import { LOCAL_USER, type Cloud } from "../cloud/kind";
import type { Call, Route } from "./server";

export function userRoutes({ store }: Cloud): Route[] {
  const me = (): object => {
    // The one user belongs to every group that owns something, as a deployer must. An address is another user.
    const owners = store
      .all()
      .flatMap(({ state: { owner } }) => (typeof owner === "string" && !owner.includes("@") ? [owner] : []));
    const groups = [...new Set(["admins", "users", ...owners])].map((display) => ({ display }));
    return { id: "1", userName: LOCAL_USER, active: true, groups };
  };
  const principals = ({ query: { filter = "" } }: Call): object => {
    const name = /^displayName eq "(.*)"$/.exec(filter)?.[1];
    const found = store.all(PRINCIPAL).filter(({ state }) => filter === "" || state.displayName === name);
    return {
      Resources: found.map(({ id, state: { displayName, applicationId } }) => ({ id, displayName, applicationId })),
    };
  };
  return [
    ["GET", "/api/2.0/preview/scim/v2/Me", me],
    ["GET", "/api/2.0/preview/scim/v2/ServicePrincipals", principals],
  ];
}
