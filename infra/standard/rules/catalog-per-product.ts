import type { Rule } from "../rule";

export const catalogPerProduct: Rule = {
  id: "catalog-per-product",
  level: "error",
  summary: "A product has one catalog in each environment, named `{product}_{environment}` in lower case.",
  reason: "Access, costs and ownership all follow the catalog. A domain is a tag, since products move between domains.",
  fix: "Set `name` to a name of that form, such as `ecred_prd`.",
  check: {
    catalog: ({ name }, { environment }) => {
      const code = /^[a-z][a-z0-9]*(?:_[a-z0-9]+)*_([a-z][a-z0-9]*)$/.exec(name)?.[1];
      if (code !== undefined && code === (environment ?? code)) return [];
      return [
        { message: `catalog \`${name}\` is not named {product}_${environment ?? "{environment}"} in lower case` },
      ];
    },
  },
};
