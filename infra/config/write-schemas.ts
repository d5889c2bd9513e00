import { writeFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../package";
import { jsonSchemas } from "./json-schema";

for (const [name, schema] of Object.entries(jsonSchemas())) {
  writeFileSync(path.join(packageRoot, "schemas", name), `${JSON.stringify(schema, null, 2)}\n`);
}
