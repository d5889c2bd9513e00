import { existsSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { cacheFolder, ensureEngine, ensureSpark, inspectTools } from "../../infra/tools";
import { ensureJava } from "../../infra/tools/java";
import { ENGINE } from "../../infra/tools/versions";
import { dependencies } from "../../package.json";
import { at, calls, errorOf, java, micromamba, program, pulumi, python, quietly } from "./machine";

// Pulumi's installer needs the internet.
const mockInstaller = jest.fn();
jest.mock("@pulumi/pulumi/automation/index.js", () => ({ PulumiCommand: { install: mockInstaller } }));
beforeEach(() => mockInstaller.mockReset());

describe("the engine", () => {
  test("the first usable one on the PATH wins, even over the cache", async () => {
    micromamba();
    pulumi("conda/pulumi", "3.125.0");
    await ensureEngine(quietly);
    pulumi("bin/pulumi", "3.99.0");
    const current = pulumi("later/pulumi", "3.260.1");
    expect(await ensureEngine(quietly)).toEqual({ pulumi: current, version: "3.260.1" });
  });

  test("micromamba fetches one, once, and the user hears why theirs is passed over", async () => {
    micromamba();
    pulumi("conda/pulumi", "3.125.0");
    const broken = program("bin/pulumi", "exit 1");
    const heard: string[] = [];
    const engine = await ensureEngine((line) => heard.push(line));
    expect(engine).toEqual({ pulumi: expect.stringContaining(cacheFolder()), version: "3.125.0" });
    expect(heard[0]).toContain(`Not using ${broken}`);
    expect(await ensureEngine(quietly)).toEqual(engine);
    expect(calls("--override-channels --channel conda-forge")).toHaveLength(1);
    expect(mockInstaller).not.toHaveBeenCalled();
  });

  test("otherwise Pulumi's installer does, at the version of the npm package", async () => {
    mockInstaller.mockImplementation(({ root }) => pulumi(relative(at(""), join(root, "bin/pulumi")), ENGINE));
    expect((await ensureEngine(quietly)).version).toBe(dependencies["@pulumi/pulumi"]);
  });

  test.each([
    { installer: () => Promise.reject(new Error("no route")), says: "Pulumi's installer failed: no route" },
    { installer: () => undefined, says: "does not run on this machine" },
  ])("when $says, the fix is to install it by hand", async ({ installer, says }) => {
    mockInstaller.mockImplementation(installer);
    const error = await errorOf(ensureEngine(quietly));
    expect(error.message).toContain(says);
    expect(error.fix).toContain("put `pulumi` on the PATH");
  });
});

describe("Java", () => {
  test.each([
    { home: "21.0.2", onPath: "17.0.9", chosen: "21.0.2" },
    { home: "1.8.0_392", onPath: "17.0.9", chosen: "17.0.9" },
    { home: "11.0.2", onPath: "25", chosen: "21.0.13.1" },
  ])("JAVA_HOME at $home and $onPath on the PATH give $chosen", async ({ home, onPath, chosen }) => {
    python();
    java("home", home);
    java(".", onPath);
    process.env.JAVA_HOME = at("home");
    expect((await ensureJava(quietly)).version).toBe(chosen);
  });

  test("a launcher is asked which Java it starts, and one that has none is passed over", async () => {
    process.env.JAVA_HOME = at("removed");
    program("bin/java", "echo 'Unable to locate a Java Runtime' >&2; exit 1");
    program("later/java", "printf '  java.home = /jdk\\n  java.version = 17.0.1\\n' >&2");
    expect(await ensureJava(quietly)).toEqual({ java: "/jdk/bin/java", home: "/jdk", version: "17.0.1" });
  });
});

describe("Python", () => {
  test("a supported one is found behind a `python3` that is too new", async () => {
    python("bin/python3", "3.15");
    python("later/python3.11", "3.11");
    expect((await ensureSpark(quietly)).sparkJars).toContain("python3.11");
  });

  test("micromamba fetches one when there is none", async () => {
    micromamba();
    python("conda/python3.12");
    expect(existsSync((await ensureSpark(quietly)).python)).toBe(true);
    expect(calls("python=3.12")).toHaveLength(1);
  });

  test("uv does the work when it is there", async () => {
    const fetched = python("uv/python");
    program("bin/uv", `if [ "$1" = venv ]; then "${fetched}" -m venv "$4"; else "$4" "$5"; fi`);
    expect(existsSync((await ensureSpark(quietly)).sparkJars)).toBe(true);
    expect(calls("-m pip")).toEqual([]);
  });

  test.each([
    { has: () => undefined, says: "the PATH has none", fix: "Install Python 3.10 to 3.13" },
    { has: () => python("bin/python", "2.7"), says: "the PATH has only 2.7", fix: "uv or micromamba" },
    { has: () => python("bin/python3", "3.11", "no-venv"), says: "cannot make environments", fix: "python3.11-venv" },
  ])("set-up and doctor both say that $says", async ({ has, says, fix }) => {
    has();
    const error = await errorOf(ensureSpark(quietly));
    expect(error).toMatchObject({ message: expect.stringContaining(says), fix: expect.stringContaining(fix) });
    expect(await inspectTools()).toContainEqual({ name: "Spark", ok: false, detail: error.message, fix: error.fix });
  });
});

test("a relative folder on the PATH runs nothing", async () => {
  pulumi("bin/pulumi", "3.260.1");
  process.env.PATH = relative(process.cwd(), at("bin"));
  await inspectTools();
  expect(calls("pulumi")).toEqual([]);
});

test("inspecting installs nothing, and tells apart what is there from what will come", async () => {
  python();
  const toCome = async () => (await inspectTools()).filter(({ ok, detail }) => ok && detail.includes("first use"));
  expect(await toCome()).toHaveLength(4);
  expect(readdirSync(at(""))).not.toContain("cache");
  await ensureSpark(quietly);
  expect(await toCome()).toMatchObject([{ name: "Pulumi engine" }]);
});

test("MEDALLION_CACHE comes before XDG_CACHE_HOME", () => {
  process.env.XDG_CACHE_HOME = at("xdg");
  expect(cacheFolder()).toBe(at("cache/medallion"));
  delete process.env.MEDALLION_CACHE;
  expect(cacheFolder()).toBe(at("xdg/medallion"));
});
