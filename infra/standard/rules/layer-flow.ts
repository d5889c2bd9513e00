import type { Rule } from "../rule";

const MAY_READ: Readonly<Record<string, readonly string[]>> = {
  silver: ["bronze", "silver"],
  gold: ["silver", "gold"],
};

export const layerFlow: Rule = {
  id: "layer-flow",
  level: "error",
  summary: "Silver reads bronze or silver, and gold reads silver or gold. Dependencies have no cycle.",
  reason: "Data that skips a layer skips its cleaning and checks, and a cycle has no order to be built in.",
  fix: "Read the table of an allowed layer, or move the model to another layer.",
  check: {
    read: ({ reader, schema, cycle }) => {
      if (cycle) {
        const fix = "Remove one of these reads, or move what the models share into a model of its own.";
        return [{ message: `these models read each other in a cycle: ${cycle.join(" → ")}`, fix, binding: true }];
      }
      const allowed = MAY_READ[reader?.split(".")[0] ?? ""];
      if (!allowed || allowed.includes(schema)) return [];
      // Gold can be built from bronze. Silver inherits `dt_ingestion`, which gold lacks, and `control` is closed.
      const binding = schema !== "bronze";
      return [{ message: `\`${reader}\` reads ${schema}, but may read only ${allowed.join(" or ")}`, binding }];
    },
  },
};
