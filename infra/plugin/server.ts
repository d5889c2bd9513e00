import * as grpc from "@grpc/grpc-js";
import { PluginInfo } from "@pulumi/pulumi/proto/plugin_pb";
import { ResourceProviderService, type IResourceProviderServer } from "@pulumi/pulumi/proto/provider_grpc_pb";

const CALLS = [
  "checkConfig",
  "diffConfig",
  "configure",
  "check",
  "diff",
  "create",
  "read",
  "update",
  "delete",
  "invoke",
  "cancel",
] as const;
const LARGEST_MESSAGE = 400 * 2 ** 20;
const ORPHAN_CHECK_MS = 2000;

/** A provider's calls as plain functions. What one throws is shown to the user. */
export type ProviderCalls = {
  [Name in (typeof CALLS)[number]]?: IResourceProviderServer[Name] extends grpc.handleUnaryCall<
    infer Request,
    infer Reply
  >
    ? (request: Request) => Reply | Promise<Reply>
    : never;
};

/** Serves on the SDK's own stubs, because `pulumi.provider.main` drops a provider's configuration. */
export function servePlugin(calls: ProviderCalls, version: string): void {
  const implementation: grpc.UntypedServiceImplementation = {
    getPluginInfo: unary(() => new PluginInfo().setVersion(version)),
  };
  for (const name of CALLS) {
    const call = calls[name];
    if (call) implementation[name] = unary((request) => Reflect.apply(call, calls, [request]));
  }
  const server = new grpc.Server({ "grpc.max_receive_message_length": LARGEST_MESSAGE });
  server.addService(ResourceProviderService, implementation);
  server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
    if (error) throw error;
    console.log(port);
  });

  // An engine that is killed leaves its plugins running.
  const engine = process.ppid;
  setInterval(() => process.ppid !== engine && process.exit(1), ORPHAN_CHECK_MS);
}

function unary(answer: (request: unknown) => unknown): grpc.handleUnaryCall<unknown, unknown> {
  return async ({ request }, reply) => {
    try {
      reply(null, await answer(request));
    } catch (error) {
      reply({ code: grpc.status.UNKNOWN, details: describe(error) });
    }
  };
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return "fix" in error ? `${error.message} ${String(error.fix)}` : error.message;
}
