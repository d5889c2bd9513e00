// Writes docs/rules.md from the built rules. Run `npm run build` first.
const { writeFileSync } = require("node:fs");
const path = require("node:path");
const { rulesManual } = require("../dist/infra/standard");

writeFileSync(path.join(__dirname, "..", "docs", "rules.md"), rulesManual());
