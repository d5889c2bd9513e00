/** The provider that stands in for `aws` and `databricks`: `node plugin.js <version>`. The daemon does its work. */
import { Server, ServerCredentials, status, type handleUnaryCall } from "@grpc/grpc-js";
import { PluginInfo } from "@pulumi/pulumi/proto/plugin_pb";
import { ResourceProviderService } from "@pulumi/pulumi/proto/provider_grpc_pb";
import * as proto from "@pulumi/pulumi/proto/provider_pb";
import { Empty } from "google-protobuf/google/protobuf/empty_pb";
import { Struct, type JavaScriptValue } from "google-protobuf/google/protobuf/struct_pb";
import { callDaemon } from "../call";
import type { Change, Difference, Outcome } from "../cloud/deployment";
import type { Values } from "../cloud/store";
import { explain } from "../errors";

const LARGEST_MESSAGE = 400 * 1024 * 1024;
const { DIFF_NONE, DIFF_SOME } = proto.DiffResponse.DiffChanges;

/** Only the environment names the workspace: its port changes, and a provider's configuration is kept in state. */
async function ask<Reply>(verb: string, change: Partial<Change>): Promise<Reply> {
  const { MEDALLION_LOCAL_WORKSPACE: host, DATABRICKS_TOKEN: token = "" } = process.env;
  if (!host) throw new Error("This provider is a stand-in, and MEDALLION_LOCAL_WORKSPACE names no workspace for it.");
  const { ok, text } = await callDaemon({ host, token }, `resources/${verb}`, change).catch((error: unknown) => {
    throw new Error(`The local workspace does not answer (${explain(error)}). Run the command again.`);
  });
  const reply: unknown = JSON.parse(text);
  if (!ok) throw new Error(explain(reply));
  return reply as Reply;
}

const values = (struct: Struct | undefined): Values => struct?.toJavaScript() ?? {};
const struct = (from: Values = {}): Struct => Struct.fromJavaScript(from as Record<string, JavaScriptValue>);

const methods = {
  getPluginInfo: () => new PluginInfo().setVersion(process.argv[2] ?? ""),
  configure: () => new proto.ConfigureResponse().setSupportsPreview(true),
  cancel: () => new Empty(),
  check: (request: proto.CheckRequest) => new proto.CheckResponse().setInputs(request.getNews()),

  invoke(request: proto.InvokeRequest): never {
    throw new Error(`The local workspace cannot answer the function ${request.getTok()}.`);
  },

  async diff(request: proto.DiffRequest): Promise<proto.DiffResponse> {
    const { changed, replaces, deleteFirst } = await ask<Difference>("diff", {
      urn: request.getUrn(),
      inputs: values(request.getNews()),
      oldInputs: values(request.getOldInputs()),
    });
    const response = new proto.DiffResponse().setChanges(changed.length > 0 ? DIFF_SOME : DIFF_NONE);
    return response.setDiffsList(changed).setReplacesList(replaces).setDeletebeforereplace(deleteFirst);
  },

  async create(request: proto.CreateRequest): Promise<proto.CreateResponse> {
    const change = { urn: request.getUrn(), inputs: values(request.getProperties()), preview: request.getPreview() };
    const { id, state } = await ask<Outcome>("create", change);
    return new proto.CreateResponse().setId(id).setProperties(struct(state));
  },

  async read(request: proto.ReadRequest): Promise<proto.ReadResponse> {
    const { id, state, inputs } = await ask<Outcome>("read", existing(request));
    return new proto.ReadResponse().setId(id).setProperties(struct(state)).setInputs(struct(inputs));
  },

  async update(request: proto.UpdateRequest): Promise<proto.UpdateResponse> {
    const { state } = await ask<Outcome>("update", {
      urn: request.getUrn(),
      id: request.getId(),
      inputs: values(request.getNews()),
      oldState: values(request.getOlds()),
      preview: request.getPreview(),
    });
    return new proto.UpdateResponse().setProperties(struct(state));
  },

  async delete(request: proto.DeleteRequest): Promise<Empty> {
    await ask("delete", existing(request));
    return new Empty();
  },
};

function existing(request: proto.ReadRequest | proto.DeleteRequest): Partial<Change> {
  return { urn: request.getUrn(), id: request.getId(), oldState: values(request.getProperties()) };
}

function handlerOf(method: (request: never) => unknown): handleUnaryCall<never, unknown> {
  return async ({ request }, reply) => {
    try {
      reply(null, await method(request));
    } catch (error) {
      reply({ code: status.UNKNOWN, details: explain(error) });
    }
  };
}

const server = new Server({ "grpc.max_receive_message_length": LARGEST_MESSAGE });
const handlers = Object.entries(methods).map(([name, method]) => [name, handlerOf(method)] as const);
server.addService(ResourceProviderService, Object.fromEntries(handlers));
server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  process.stdout.write(`${port}\n`);
});

// After Ctrl-C the engine finishes its steps, and needs us for that. One that is killed cannot end us.
process.on("SIGINT", () => undefined);
const engine = process.ppid;
setInterval(() => process.ppid !== engine && process.exit(), 1000);
