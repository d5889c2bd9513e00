import { layerOf } from "../layers";
import type { Rule } from "../rule";
import { tableLabel } from "../tables";

export const viewName: Rule = {
  id: "view-name",
  level: "warning",
  summary: "A business view is named `vw_{name}` and lives in `silver` or `gold`.",
  reason: "Readers can tell a view, whose cost they pay at each query, from a stored table.",
  fix: "Name it `vw_…` in lower case, in `silver` or `gold`.",
  check: {
    view: (view) => {
      const layer = layerOf(view.schema);
      if (layer === "bronze") return [{ message: `view ${tableLabel(view)} is in bronze` }];
      return layer && !/^vw_[a-z0-9][a-z0-9_]*$/.test(view.name)
        ? [{ message: `view ${tableLabel(view)} is not named vw_{name} in lower case` }]
        : [];
    },
  },
};
