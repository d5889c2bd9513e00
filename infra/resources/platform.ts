import type { Input, Resource } from "@pulumi/pulumi";
import type { Blueprint } from "../blueprint";
import { Provider } from "./own-resources";
import { Runtime } from "./runtime";
import { Warehouse } from "./warehouse";

export type PlatformPlan = Omit<Blueprint, "products">;

/**
 * What a stack's products share. Products may read each other both ways, so what they ask of each other is answered
 * only once the program has declared them all, which it must do without awaiting in between.
 */
export class Platform {
  readonly provider = new Provider("medallion");
  readonly warehouse: Warehouse;
  readonly runtime: Runtime;
  private readonly tables = new Map<string, Resource>();
  private readonly principals: Input<string>[] = [];
  private readonly declared = Promise.resolve();

  constructor(readonly plan: PlatformPlan) {
    this.warehouse = new Warehouse("warehouse", plan.warehouse);
    const readers = this.declared.then(() => this.principals);
    this.runtime = new Runtime("runtime", { plan: plan.runtime, deployers: plan.deployers, readers });
  }

  addPrincipal(applicationId: Input<string>): void {
    this.principals.push(applicationId);
  }

  addTable(id: string, table: Resource): void {
    this.tables.set(id, table);
  }

  /** The tables and views with these ids, and `others`. One that another stack deploys is taken to exist. */
  after(ids: readonly string[], ...others: readonly (Resource | undefined)[]): Promise<Resource[]> {
    return this.declared.then(() => [...ids.map((id) => this.tables.get(id)), ...others].flatMap((one) => one ?? []));
  }
}
