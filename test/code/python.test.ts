import { expectFindings, TABLE } from "./support";

const check = (code: string, ...rules: string[]) => expectFindings("notebooks/job.py", code, ...rules);

const BREAKING: Record<string, string[]> = {
  "no-partitioned-by": [
    'df.write.mode("append").▶partitionBy("day").saveAsTable(t)',
    '(df\n  .writeStream # the stream\n  .▶partitionBy("day")\n  .toTable(t))',
    'df.write \\\n  .▶partitionBy("day")',
    'w = df.write\nw = w.mode("append")\nif daily:\n    w = w.▶partitionBy("day")',
    'def save(writer):\n    writer.▶partitionBy("day").saveAsTable(t)',
    'df.writeTo(t).▶partitionedBy(F.days("at")).create()',
    'df.write.saveAsTable(t, ▶partitionBy=["day"])',
    '@dlt.table(name="x", ▶partition_cols=["day"])\ndef x(): pass',
    'spark.sql("CREATE TABLE c.temp.x (a INT) ▶PARTITIONED BY (a)")',
  ],
  "no-manual-optimize": [
    'spark.sql("▶OPTIMIZE c.silver.t ZORDER BY (a)")',
    'spark.sql(f"▶optimize {catalog}.silver.{name!s}")',
    'spark.sql("▶OPTIMIZE " "c.s." + table)',
    'spark.sql("▶OPTIMIZE %s" % table)',
    'spark.sql("{} {t}".format("▶OPTIMIZE", t=table))',
    'spark.sql(" ".join(["▶OPTIMIZE", table]))',
    'spark.sql(textwrap.dedent("""\\\n    -- nightly\n    ▶OPTIMIZE t\n""").strip())',
    'spark.sql("-- nightly\\n▶OPTIMIZE t")',
    'QUERY: str = "▶OPTIMIZE t"\ndef run():\n    self.spark.sql(sqlQuery=QUERY)',
    'q = "SELECT 1"\nspark.sql(q)\nq = "▶OPTIMIZE t"\nspark.sql(q)',
    'if a:\n    q = "▶OPTIMIZE t"\nelse:\n    q = "SELECT 1"\nspark.sql(q)',
    'for q in ["SELECT 1", "▶OPTIMIZE t"]:\n    spark.sql(q)',
    'spark.sql(command + " ▶ZORDER BY (a)")',
    "DeltaTable.forName(spark, t).▶optimize().executeCompaction()",
    'def tidy(table):\n    plan = table.▶optimize()\n    plan.where("a = 1").executeZOrderBy("a")',
    'print("😀 é"); spark.sql("▶OPTIMIZE t")',
    'def broken(:\n    pass\nspark.sql("▶OPTIMIZE t")',
    'x = foo(1,\nspark.sql("▶OPTIMIZE t")',
    '%pip install a "b\n!ls\nspark.sql("▶OPTIMIZE t")',
  ],
  "no-merge-schema": [
    'df.write.option(▶"mergeSchema", "true").saveAsTable(t)',
    "df.write.option(▶'overwriteschema', True)",
    'df.write.option(▶"mergeSchema", evolve)',
    "df.write.options(▶mergeSchema=True)",
    'options = {"a": 1, ▶"mergeSchema": "true"}\ndf.write.options(**options)',
    "df.write.saveAsTable(t, **dict(▶overwriteSchema=True))",
    'spark.conf.set(▶"spark.databricks.delta.schema.autoMerge.enabled", "true")',
    'spark.sql("SET ▶spark.databricks.delta.schema.autoMerge.enabled = true")',
    'table.merge(df, "a = b").▶withSchemaEvolution().execute()',
  ],
  "file-origin-from-metadata": [
    'df.withColumn("f", F.▶input_file_name())',
    "from pyspark.sql.functions import input_file_name as origin\ndf.select(▶origin())",
    'df.selectExpr("*", "▶input_file_name() AS f")',
  ],
  "three-part-names": [
    'spark.read.format("delta").▶load("s3://bucket/t")',
    'df.write.mode("append").▶save(path)',
    'df.writeStream.format("delta").option("path", p).▶start()',
    "DeltaTable.▶forPath(spark, p)",
    "spark.sql(f\"DESCRIBE DETAIL ▶'{path}'\")",
    'spark.table(f"▶delta.`{path}`")',
  ],
};

describe.each(Object.entries(BREAKING))("%s", (rule, cases) => {
  test.each(cases)("%j", async (code) => void (await check(code, rule)));
});

test.each([
  '# spark.sql("OPTIMIZE t") and df.write.partitionBy("a")',
  '"""Never OPTIMIZE, mergeSchema or input_file_name()."""\nprint("OPTIMIZE t ZORDER BY (a)")',
  "spark.sql(\"SELECT 'OPTIMIZE t', optimize FROM t -- ZORDER BY\")",
  'w = Window.partitionBy("a").orderBy("b")\ndf.withColumn("n", F.rank().over(w)).write.saveAsTable(t)',
  'df.withColumn("n", F.rank().over(W.orderBy("b").partitionBy("a"))).write.saveAsTable(t)',
  "df.rdd.partitionBy(4)",
  'spark.sql("SELECT rank() OVER (PARTITION BY a ORDER BY b) FROM c.s.t")',
  'df.write.option("mergeSchema", "false").options(overwriteSchema=False)',
  'EVOLVE = False\ndf.write.option("mergeSchema", EVOLVE)',
  'spark.read.option("mergeSchema", "true").parquet(p).write.saveAsTable(t)',
  'spark.readStream.format("cloudFiles").load(p).writeStream.option("checkpointLocation", c).toTable(t)',
  'json.load(file); model.save(p); thread.start(); study.optimize(f); df.write.format("csv").save(p)',
  "df.write.saveAsTable(t, partitionBy=None)",
  'q = "OPTIMIZE t"\nq = "SELECT 1"\nspark.sql(q)',
  'q = "OPTIMIZE t"\ndef run(q):\n    spark.sql(q)',
  'input_file_name = "a.csv"\nprint(input_file_name)',
  `spark.sql(f"""${TABLE.replace("shop_prd", "{catalog}").replace("items", "{name}")}""")`,
  `q = """${TABLE.split("CLUSTER")[0]}"""\nq += """CLUSTER${TABLE.split("CLUSTER")[1]}"""\nspark.sql(q)`,
  `spark.sql(f"""${TABLE.replace("CLUSTER BY (dt_sale)", "{clustering}")}""")`,
])("no finding in %j", async (code) => void (await check(code)));

test("a table's schema is followed through a variable", async () => {
  const ddl = TABLE.replace("shop_prd.silver.tb_web_items", "{table}").replace("(dt_sale)", "(▶dt_ingestion)");
  await check(`table = f"{catalog}.silver.tb_web_items"\nspark.sql(f"""${ddl}""")`, "cluster-by-business-fields");
});

test("a table whose schema is only known at run time is said to be unchecked", async () => {
  const [finding] = await check('spark.sql(f"CREATE TABLE {▶table} (a INT)")', "code-not-checked");
  expect(finding!.level).toBe("warning");
});

test.each([
  ["variables that double each other", `a = "x"\n${"a = a + a\n".repeat(200)}spark.sql(a)`],
  ["a long sum", `spark.sql(${'"a" + '.repeat(5000)}"b")`],
  ["deep brackets", `spark.sql(${"(".repeat(5000)}"a"${")".repeat(5000)})`],
  ["a long chain", `df${'.option("a", 1)'.repeat(3000)}`],
  ["names that stand for each other", "def f():\n    spark.sql(a); a.partitionBy(1)\na = b\nb = a"],
])("%s hide nothing that follows", async (_, code) => {
  await check(`${code}\nspark.sql("▶OPTIMIZE t")`, "no-manual-optimize");
});
