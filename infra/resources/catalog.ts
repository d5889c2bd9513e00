import * as databricks from "@pulumi/databricks";
import * as pulumi from "@pulumi/pulumi";
import type { CatalogPlan } from "../blueprint";
import { grantInputs } from "./access";

export interface CatalogArgs {
  readonly plan: CatalogPlan;
  readonly owner: string;
  readonly principal: pulumi.Input<string>;
  /** The external locations under the catalog and its volumes. */
  readonly locations: readonly pulumi.Resource[];
}

/** A catalog with its schemas, volumes and grants. */
export class ProductCatalog extends pulumi.ComponentResource {
  readonly catalog: databricks.Catalog;
  readonly schemas = new Map<string, databricks.Schema>();
  /** The volumes and the grants. */
  readonly ready: pulumi.Resource[] = [];

  constructor(
    name: string,
    { plan, owner, principal, locations }: CatalogArgs,
    opts?: pulumi.ComponentResourceOptions,
  ) {
    super("medallion:index:ProductCatalog", name, {}, opts);
    const catalogName = plan.name;
    const { comment, storageRoot } = plan;
    this.catalog = new databricks.Catalog(
      name,
      { name: catalogName, comment, owner, storageRoot, enablePredictiveOptimization: "ENABLE" },
      { parent: this, protect: true, dependsOn: [...locations] },
    );
    const afterCatalog = { parent: this, dependsOn: this.catalog };
    for (const [tagKey, tagValue] of Object.entries(plan.tags)) {
      const tag = { entityType: "catalogs", entityName: catalogName, tagKey, tagValue };
      new databricks.EntityTagAssignment(`${name}.${tagKey}`, tag, afterCatalog);
    }
    const catalogAccess = { catalog: catalogName, grants: grantInputs(plan.grants, principal) };
    this.ready.push(new databricks.Grants(name, catalogAccess, afterCatalog));

    for (const { name: schemaName, comment, grants } of plan.schemas) {
      const schema = new databricks.Schema(
        `${name}.${schemaName}`,
        { catalogName, name: schemaName, comment, owner },
        { ...afterCatalog, protect: true },
      );
      this.schemas.set(schemaName, schema);
      const access = { schema: `${catalogName}.${schemaName}`, grants: grantInputs(grants, principal) };
      this.ready.push(new databricks.Grants(`${name}.${schemaName}`, access, { parent: this, dependsOn: schema }));
    }

    for (const volume of plan.volumes) {
      const address = { catalogName, schemaName: "raw", name: volume.name };
      this.ready.push(
        new databricks.Volume(
          `${name}.raw.${volume.name}`,
          { ...address, owner, volumeType: "EXTERNAL", storageLocation: volume.url },
          { parent: this, protect: true, dependsOn: this.schemas.get("raw") },
        ),
      );
    }
    this.registerOutputs();
  }
}
