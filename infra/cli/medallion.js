#!/usr/bin/env node
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const main = join(__dirname, "..", "..", "dist", "infra", "cli", "main.js");
if (existsSync(main)) {
  require(main).main(process.argv.slice(2));
} else {
  console.error(`error: Medallion is not built\nhelp: Run \`npm ci\` in ${join(__dirname, "..", "..")}.`);
  process.exitCode = 1;
}
