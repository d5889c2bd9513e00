/** Throwaway local workspaces, and resources deployed to them without Pulumi's engine. */
import { randomUUID } from "node:crypto";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, type Workspace } from "../../infra/databricks";
import { startWorkspace, stopWorkspace, type LocalWorkspace } from "../../infra/local";
import { Deployment, type Change } from "../../infra/local/cloud/deployment";
import type { Cloud } from "../../infra/local/cloud/kind";
import { Store, type Values } from "../../infra/local/cloud/store";
import { Tables } from "../../infra/local/cloud/tables";
import { Compute } from "../../infra/local/compute/compute";

const folders: string[] = [];

/** The name has what shells, globs and URLs each read as syntax. */
export function newStateFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "medallion [é] 100% #1 it's ")));
  folders.push(folder);
  return folder;
}

/** For `afterAll`. */
export async function discardWorkspaces(): Promise<void> {
  for (const folder of folders.splice(0)) {
    await stopWorkspace(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function openWorkspace(folder: string): Promise<LocalWorkspace & { client: Workspace }> {
  const workspace = await startWorkspace(folder, () => undefined);
  return { ...workspace, client: await connect(workspace, {}) };
}

class ColdCompute extends Compute {
  override warmUp(): void {}
}

/** Deploys in this process, and so starts no Spark. A daemon finds the result when it starts. */
export class Deployer {
  readonly cloud: Cloud;

  constructor(folder: string) {
    const [store, compute] = [new Store(folder), new ColdCompute(folder)];
    this.cloud = { folder, store, compute, tables: new Tables(folder, store, compute) };
  }

  /** `type` is written as in a program: `databricks.Catalog`. */
  step(type: string, change: Partial<Change>, name: string = randomUUID()): Deployment {
    const blank = { id: "", inputs: {}, oldInputs: {}, oldState: {}, preview: false };
    const urn = `urn:pulumi:local::test::${type.replaceAll(".", ":")}::${name}`;
    return new Deployment(this.cloud, { ...blank, urn, ...change });
  }

  async create(type: string, inputs: Values) {
    const { id, state } = await this.step(type, { inputs }).create();
    return {
      id,
      state: state as any,
      update: (wanted: Values) => this.step(type, { id, oldState: state, inputs: { ...inputs, ...wanted } }).update(),
      delete: () => this.step(type, { id, oldState: state }).delete(),
    };
  }

  /** Catalog `shop`, its schema `raw`, and the external volume `files` in it, over bucket `lake`. */
  async shop() {
    const bucket = await this.create("aws.s3.Bucket", { bucket: "lake" });
    const awsIamRole = { roleArn: "arn:aws:iam::000000000000:role/reader" };
    const credential = await this.create("databricks.StorageCredential", { name: "key", awsIamRole });
    const assumeRolePolicy = JSON.stringify({ "sts:ExternalId": credential.state.awsIamRole.externalId });
    const role = await this.create("aws.iam.Role", { name: "reader", assumeRolePolicy });
    const location = await this.create("databricks.ExternalLocation", {
      name: "lake",
      url: "s3://lake",
      credentialName: "key",
    });
    const catalog = await this.create("databricks.Catalog", { name: "shop", storageRoot: "s3://lake/managed" });
    const schema = await this.create("databricks.Schema", { catalogName: "shop", name: "raw" });
    const volume = await this.create("databricks.Volume", FILES_VOLUME);
    const warehouse = await this.create("databricks.SqlEndpoint", { name: "small", clusterSize: "2X-Small" });
    return { bucket, credential, role, location, catalog, schema, volume, warehouse };
  }

  notebook(path: string, source: string, type = "databricks.Notebook") {
    return this.create(type, { path, contentBase64: Buffer.from(source).toString("base64") });
  }

  async job(name: string, tasks: object[], settings: object = {}): Promise<number> {
    return Number((await this.create("databricks.Job", { name, tasks, queue: { enabled: true }, ...settings })).id);
  }
}

export const FILES_VOLUME = {
  catalogName: "shop",
  schemaName: "raw",
  name: "files",
  volumeType: "EXTERNAL",
  storageLocation: "s3://lake/files",
};
