import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { at, before, calls, program, write } from "./machine";

const lockOf = (version: string) => JSON.stringify({ packages: { "": {}, "node_modules/a": { version } } });

beforeEach(() => {
  write("clone/scripts/install.js", readFileSync(join(__dirname, "../../scripts/install.js"), "utf8"));
  write("clone/package.json", JSON.stringify({ engines: { node: ">=20.19" } }));
  write("clone/package-lock.json", lockOf("1.0.0"));
  write("clone/tsconfig.json", "{}");
  write("clone/infra/a.ts", "1");
  program(
    "bin/npm",
    `if [ "$1" = ci ]; then rm -rf node_modules; mkdir node_modules; cp package-lock.json node_modules/.package-lock.json
else mkdir -p dist/infra; for file in infra/*.ts; do cp "$file" "dist/\${file%ts}js"; done; ! grep -q wrong infra/a.ts; fi`,
  );
});

/** Also returns what npm was asked to do. */
function install() {
  rmSync(at("calls"), { force: true });
  const result = spawnSync(process.execPath, [at("clone/scripts/install.js")], { env: process.env, encoding: "utf8" });
  return { ...result, did: calls("npm ").map((call) => (call.startsWith("npm ci") ? "ci" : "build")) };
}

test("a fresh clone is installed and built, and then left alone in silence", () => {
  expect(install()).toMatchObject({ status: 0, stdout: "", did: ["ci", "build"] });
  utimesSync(at("clone/infra/a.ts"), new Date(2099, 0), new Date(2099, 0));
  expect(install()).toMatchObject({ status: 0, stdout: "", stderr: "", did: [] });
});

test.each([
  { why: "a changed source", change: () => write("clone/infra/a.ts", "2"), did: ["build"] },
  { why: "a new source", change: () => write("clone/infra/b.ts", "2"), did: ["build"] },
  { why: "a deleted output", change: () => rmSync(at("clone/dist/infra/a.js")), did: ["build"] },
  { why: "a new lock file", change: () => write("clone/package-lock.json", lockOf("2.0.0")), did: ["ci", "build"] },
  { why: "deleted packages", change: () => rmSync(at("clone/node_modules"), { recursive: true }), did: ["ci"] },
])("$why leads to $did", ({ change, did }) => {
  install();
  change();
  expect(install()).toMatchObject({ status: 0, did });
});

test("what `npm ci` did by hand is not done again", () => {
  write("clone/node_modules/.package-lock.json", lockOf("1.0.0"));
  utimesSync(write("clone/dist/infra/a.js", "1"), new Date(2099, 0), new Date(2099, 0));
  expect(install()).toMatchObject({ status: 0, did: [] });
});

test("an interrupted installation is done again", () => {
  before("npm", "mkdir -p node_modules/a; exit 130");
  expect(install()).toMatchObject({ status: 1, stderr: expect.stringContaining("help: Check that npm can reach") });
  before("npm", "");
  expect(install()).toMatchObject({ status: 0, did: ["ci", "build"] });
});

test("a failed build does not pass the second time, though it wrote its output", () => {
  write("clone/infra/a.ts", "wrong");
  install();
  expect(install()).toMatchObject({ status: 1, did: ["build"] });
});

test.each([
  { lack: () => write("clone/package.json", '{"engines":{"node":">=100.1"}}'), says: "needs Node 100.1 or later" },
  { lack: () => rmSync(at("bin/npm")), says: "help: Install npm" },
  { lack: () => rmSync(at("clone/package-lock.json")), says: "git restore package-lock.json" },
])("a missing prerequisite is named: $says", ({ lack, says }) => {
  lack();
  expect(install()).toMatchObject({ status: 1, did: [], stderr: expect.stringContaining(says) });
});
