// Runs the Python that sees pyspark and the test tools, installing it first if need be:
//   node scripts/python.js -m ruff check .
const { spawn } = require("node:child_process");
const { existsSync } = require("node:fs");
const { constants } = require("node:os");
const { join } = require("node:path");

const TOOLS = join(__dirname, "..", "dist", "infra", "tools", "index.js");

/** @param {string} message @param {string} fix @returns {never} */
function fail(message, fix) {
  console.error(`error: ${message}\nhelp: ${fix}`);
  process.exit(1);
}

/** @returns {Promise<void>} */
async function main() {
  if (!existsSync(TOOLS)) fail("Medallion is not built.", "Run `node scripts/install.js`.");
  const { ensureTestPython, ToolError } = require(TOOLS);
  const python = await ensureTestPython(console.error).catch((/** @type {unknown} */ error) => {
    if (error instanceof ToolError) fail(error.message, error.fix);
    throw error;
  });
  const child = spawn(python, process.argv.slice(2), { stdio: "inherit" });
  // The terminal sends Ctrl-C to Python as well; we stay until it has tidied up.
  process.on("SIGINT", () => undefined);
  process.on("SIGTERM", () => child.kill("SIGTERM"));
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

main();
