import { existsSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { packageRoot } from "../package";
import { ensureCached, fingerprint, type Tool } from "./cache";
import { ToolError, type Report } from "./errors";
import { createEnvironment, findEnvironment, installPackages, type Environment } from "./python";
import { sparkEnvironment } from "./spark";

/** A Python that sees pyspark and the test tools. It is layered on Spark's, which so stays free of those tools. */
export async function ensureTestPython(report: Report): Promise<string> {
  const requirements = join(packageRoot, "test", "requirements.txt");
  if (!existsSync(requirements)) {
    throw new ToolError(`${requirements} is missing.`, "Run the tests in a clone of Medallion's repository.");
  }
  const spark = await ensureCached(sparkEnvironment, report);
  return ensureCached(testEnvironment(spark, requirements), report);
}

function testEnvironment(spark: Environment, requirements: string): Tool<string> {
  const pins = readFileSync(requirements, "utf8")
    .split("\n")
    .map((line) => line.replace(/#.*/, "").trim())
    .filter((line) => line !== "");
  return {
    title: "the Python test tools",
    folder: `test-python-${fingerprint([spark.sitePackages, ...pins])}`,
    find: (folder) => findEnvironment(folder)?.python,
    async install(folder, report) {
      await createEnvironment(folder, report, spark);
      const environment = findEnvironment(folder);
      if (!environment) return;
      await writeFile(join(environment.sitePackages, "spark.pth"), `${spark.sitePackages}\n`);
      await installPackages(
        folder,
        { doing: "Downloading pytest, the linters and the judges", requirements: pins },
        report,
      );
    },
  };
}
