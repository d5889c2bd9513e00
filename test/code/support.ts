import { findingsOf, SHOP, type Files } from "../support/project";

export async function codeFindings(files: Files) {
  const findings = await findingsOf({ "products/shop.yaml": SHOP, ...files });
  return findings.filter(({ file }) => file !== "products/shop.yaml");
}

/** The file must give these findings and no others, each where a `▶` stands. */
export async function expectFindings(name: string, marked: string, ...rules: string[]) {
  const pieces = marked.split("▶");
  const places = pieces.slice(1).map((_, index) => {
    const lines = pieces
      .slice(0, index + 1)
      .join("")
      .split("\n");
    return `${rules[index]} ${name}:${lines.length}:${lines.at(-1)!.length + 1}`;
  });
  expect(places).toHaveLength(rules.length);
  const findings = await codeFindings({ [name]: pieces.join("") });
  expect(findings.map(({ rule, file, line, column }) => `${rule} ${file}:${line}:${column}`)).toEqual(places);
  return findings;
}

export const CONTROL = `dt_ingestion TIMESTAMP NOT NULL, dt_processing TIMESTAMP NOT NULL,
  source_processing STRING NOT NULL, source_table STRING NOT NULL, nm_file_origin STRING NOT NULL`;
export const PROPERTIES =
  "TBLPROPERTIES ('delta.autoOptimize.optimizeWrite' = 'true', delta.autoOptimize.autoCompact = true)";
export const TABLE = `CREATE TABLE IF NOT EXISTS shop_prd.silver.tb_web_items (
  id_item STRING NOT NULL COMMENT 'Not PARTITIONED BY, nor; OPTIMIZE',
  dt_sale DATE,
  vl_price DECIMAL(15,2) DEFAULT 0,
  tags MAP<STRING, ARRAY<STRUCT<a: INT, b: INT>>>,
  ${CONTROL},
  CONSTRAINT pk PRIMARY KEY (id_item)
) USING DELTA
CLUSTER BY (dt_sale)
${PROPERTIES};`;
