import { chmodSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../infra/package";
import { execute } from "../support/cli";
import { emptyFolder, write } from "../support/project";
import { repository } from "./repository";

const { root, git, commit } = repository(emptyFolder());
const [first, approved, unapproved] = [commit({ n: "1" }), commit({ n: "2" }), commit({ n: "3" })];
git("checkout", "--detach", first);
const stray = commit({ n: "4" });

const byCi = (id: string, result = "succeeded") => ({ kind: "update", message: `CI deploys ${id}`, result });
const byHand = { kind: "update", message: `revert "CI deploys ${unapproved}"`, result: "succeeded" };

/** `history` is what `pulumi stack history --json` prints, newest first. Without one, Pulumi fails. */
async function choose(wanted: string, head: string, history?: object[]) {
  const script = history ? `echo '${JSON.stringify(history)}'` : "echo 'error: no stack named prod' >&2; exit 255";
  const bin = write(emptyFolder(), { pulumi: `#!/bin/sh\n${script}\n` });
  chmodSync(path.join(bin, "pulumi"), 0o755);
  git("checkout", "--detach", head);
  const words = [path.join(packageRoot, "scripts/choose-commit.js"), "prod", wanted];
  const { code, stderr } = await execute(process.execPath, words, root, { PATH: `${bin}:${process.env.PATH}` });
  return { code, stderr, head: git("rev-parse", "HEAD") };
}

test.each([
  { why: "not the branch's newest commit", history: [byCi(approved), byCi(first)] },
  { why: "passing over updates made by hand", history: [byHand, byCi(approved)] },
  { why: "even if it failed midway", history: [byCi(approved, "failed"), byCi(first)] },
])("the daily run takes what CI deployed last, $why", async ({ history }) =>
  expect(await choose("deployed", unapproved, history)).toMatchObject({ code: 0, head: approved }),
);

test.each([
  { why: "nothing was approved yet", history: [byHand], says: /none of the last 200 updates .* by CI/ },
  { why: "the commit is of another branch", history: [byCi(stray)], says: /not in this branch's history/ },
  { why: "the history can't be read", history: undefined, says: /no stack named prod\nhelp: Check PULUMI_BACKEND/ },
])("the daily run stops if $why", async ({ history, says }) =>
  expect(await choose("deployed", unapproved, history)).toMatchObject({ code: 1, stderr: expect.stringMatching(says) }),
);

test.each([
  { why: "the first one goes ahead", head: first, history: [], code: 0 },
  { why: "a later commit goes ahead", head: approved, history: [byCi(first)], code: 0 },
  { why: "the same commit may be repeated", head: approved, history: [byCi(approved)], code: 0 },
  { why: "an old run that is approved late stops", head: first, history: [byCi(approved)], code: 1 },
])("of new deployments, $why", async ({ head, history, code }) =>
  expect(await choose("new", head, history)).toMatchObject({ code, head }),
);
