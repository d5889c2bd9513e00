import type { Rule } from "../rule";
import { TIME_ZONE_PROPERTY } from "../spark-properties";

export const calendarInUtcMinus3: Rule = {
  id: "calendar-in-utc-minus-3",
  level: "error",
  exceptions: "none",
  summary: "Every job runs in the stack's time zone, `-03:00` by default. No product sets another.",
  reason: "Dates and hours derived from one instant must agree across products, wherever their jobs run.",
  fix: "Remove the property. For source times on another clock, set `timezone` on the source.",
  check: {
    product: ({ spark }) =>
      TIME_ZONE_PROPERTY in spark
        ? [
            {
              message: `a product can't set \`${TIME_ZONE_PROPERTY}\``,
              part: { key: "spark", item: TIME_ZONE_PROPERTY },
            },
          ]
        : [],
  },
};
