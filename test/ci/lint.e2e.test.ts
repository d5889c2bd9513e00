import { readdirSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../infra/package";
import { ensureTestPython } from "../../infra/tools";
import { execute } from "../support/cli";
import { emptyFolder, own, write } from "../support/project";
import { ensureActionlint } from "./actionlint";

const WORKFLOWS = readdirSync(path.join(packageRoot, ".github/workflows")).map((name) => `.github/workflows/${name}`);

describe("GitHub's workflows", () => {
  async function lint(edit = (text: string) => text) {
    const files = Object.fromEntries(WORKFLOWS.map((file) => [file, edit(own(file))]));
    // actionlint follows a call to another workflow only inside a repository.
    const root = write(emptyFolder(), { ...files, ".git/HEAD": "" });
    return execute(await ensureActionlint(), ["-no-color", ...WORKFLOWS], root);
  }

  test("pass actionlint", async () => expect(await lint()).toMatchObject({ code: 0, output: "" }));

  test.each([
    { why: "a misspelt job", from: "needs: approve", to: "needs: aprove", says: /"aprove" which does not exist/ },
    { why: "a misspelt input", from: "commit: deployed", to: "comit: deployed", says: /"comit" is not defined/ },
    {
      why: "a title in a shell line",
      from: "'HEAD^1'",
      to: "${{ github.event.pull_request.title }}",
      says: /untrusted/,
    },
  ])("would fail it with $why", async ({ from, to, says }) =>
    expect(await lint((text) => text.replace(from, to))).toMatchObject({
      code: 1,
      output: expect.stringMatching(says),
    }),
  );
});

test("GitLab's schema takes both pipelines, and not one with a misspelt key or value", async () => {
  const pipeline = own("infra/cli/template/ci/gitlab-ci.yml");
  const files = {
    "template.yml": pipeline,
    "own.yml": own(".gitlab-ci.yml"),
    "bad-key.yml": pipeline.replace("resource_group:", "resource_groups:"),
    "bad-value.yml": pipeline.replace("action: access", "action: redeploy"),
  };
  const words = ["-m", "check_jsonschema", "--builtin-schema", "vendor.gitlab-ci", "-o", "json", ...Object.keys(files)];
  const { stdout } = await execute(await ensureTestPython(() => undefined), words, write(emptyFolder(), files));
  const { errors, parse_errors } = JSON.parse(stdout);
  expect(parse_errors).toEqual([]);
  expect(errors.map(({ filename, path }: any) => `${filename} ${path}`)).toEqual([
    "bad-key.yml $.deploy",
    "bad-value.yml $.daily.environment",
  ]);
});
