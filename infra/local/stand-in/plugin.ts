/** The provider that stands in for `aws` and `databricks`: `node plugin.js <version>`. The daemon does its work. */
import * as proto from "@pulumi/pulumi/proto/provider_pb";
import { Empty } from "google-protobuf/google/protobuf/empty_pb";
import { servePlugin, type ProviderCalls } from "../../plugin/server";
import { fromWire, toWire } from "../../plugin/wire";
import { callDaemon } from "../call";
import type { Change, Difference, Outcome } from "../cloud/deployment";
import { explain } from "../errors";

const { DIFF_NONE, DIFF_SOME } = proto.DiffResponse.DiffChanges;

/** Only the environment names the workspace: its port changes, and a provider's configuration is kept in state. */
async function ask<Reply>(verb: string, change: Partial<Change> | { token: string; args: object }): Promise<Reply> {
  const { MEDALLION_LOCAL_WORKSPACE: host, DATABRICKS_TOKEN: token = "" } = process.env;
  if (!host) throw new Error("This provider is a stand-in, and MEDALLION_LOCAL_WORKSPACE names no workspace for it.");
  const { ok, text } = await callDaemon({ host, token }, `resources/${verb}`, change).catch((error: unknown) => {
    throw new Error(`The local workspace does not answer (${explain(error)}). Run the command again.`);
  });
  const reply: unknown = JSON.parse(text);
  if (!ok) throw new Error(explain(reply));
  return reply as Reply;
}

function existing(request: proto.ReadRequest | proto.DeleteRequest): Partial<Change> {
  return { urn: request.getUrn(), id: request.getId(), oldState: fromWire(request.getProperties()) };
}

const calls: ProviderCalls = {
  configure: () => new proto.ConfigureResponse().setSupportspreview(true),
  cancel: () => new Empty(),
  check: (request) => new proto.CheckResponse().setInputs(request.getNews()),

  async invoke(request) {
    const found = await ask("invoke", { token: request.getTok(), args: fromWire(request.getArgs()) });
    return new proto.InvokeResponse().setReturn(toWire(found));
  },

  async diff(request) {
    const { changed, replaces, deleteFirst } = await ask<Difference>("diff", {
      urn: request.getUrn(),
      inputs: fromWire(request.getNews()),
      oldInputs: fromWire(request.getOldInputs()),
    });
    const response = new proto.DiffResponse().setChanges(changed.length > 0 ? DIFF_SOME : DIFF_NONE);
    return response.setDiffsList(changed).setReplacesList(replaces).setDeletebeforereplace(deleteFirst);
  },

  async create(request) {
    const change = { urn: request.getUrn(), inputs: fromWire(request.getProperties()), preview: request.getPreview() };
    const { id, state } = await ask<Outcome>("create", change);
    return new proto.CreateResponse().setId(id).setProperties(toWire(state));
  },

  async read(request) {
    const { id, state, inputs = {} } = await ask<Outcome>("read", existing(request));
    return new proto.ReadResponse().setId(id).setProperties(toWire(state)).setInputs(toWire(inputs));
  },

  async update(request) {
    const { state } = await ask<Outcome>("update", {
      urn: request.getUrn(),
      id: request.getId(),
      inputs: fromWire(request.getNews()),
      oldState: fromWire(request.getOlds()),
      preview: request.getPreview(),
    });
    return new proto.UpdateResponse().setProperties(toWire(state));
  },

  async delete(request) {
    await ask("delete", existing(request));
    return new Empty();
  },
};

servePlugin(calls, process.argv[2] ?? "");
