/** What is made or edited through the REST API meets the same rules as what Pulumi deploys. */
import { z } from "zod";
import { Deployment, type Change } from "../cloud/deployment";
import { asPulumiInputs } from "../cloud/job-settings";
import type { Cloud } from "../cloud/kind";
import type { Stored, Values } from "../cloud/store";
import { parse } from "../errors";

export function asInputs(body: unknown): Values {
  return asPulumiInputs(parse(z.record(z.string(), z.unknown()), body));
}

export async function makeByHand(cloud: Cloud, type: string, inputs: Values): Promise<Values> {
  return (await step(cloud, type, { inputs }).create()).state;
}

export async function editByHand(cloud: Cloud, { type, id, state, inputs }: Stored, edits: Values): Promise<void> {
  await step(cloud, type, { id, oldState: state, inputs: { ...inputs, ...edits } }).update();
}

function step(cloud: Cloud, type: string, change: Partial<Change>): Deployment {
  const urn = `urn:by-hand::::${type.replaceAll(".", ":")}::by-hand`;
  return new Deployment(cloud, { urn, id: "", inputs: {}, oldInputs: {}, oldState: {}, preview: false, ...change });
}
