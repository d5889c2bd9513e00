"""A product as its user meets it: a YAML file, landed files, jobs and tables."""

import json
import subprocess
import textwrap
from pathlib import Path

REPOSITORY = Path(__file__).parents[3]
RUNTIME = "/Workspace/Medallion/local/runtime"
PLAN = "/Workspace/Medallion/local/shop.json"

_NOTEBOOKS = {"bronze": "raw_to_bronze", "silver": "bronze_to_silver", "model": "build_model"}
_PRODUCT = "product: shop\ndomain: tests\nowner: testers\nsources:\n  src: { files: csv }\n"
_STACK = """config:
  aws:region: us-east-1
  aws:allowedAccountIds: ["123456789012"]
  medallion:databricksAccountId: 5f0c1a2b-3d4e-4f60-8a9b-0c1d2e3f4a5b
  medallion:environment: local
  medallion:notify: testers@example.com
"""


def show(project):
    command = ["node", str(REPOSITORY / "infra/cli/medallion.js"), "-C", str(project), "show", "--json"]
    result = subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout)["products"][0]


class Lake:
    """Tables are named as in a product file, without the source: `orders` is `src.orders`."""

    catalog = "shop_local"

    def __init__(self, spark, run_notebook, project):
        self.spark, self._run_notebook, self._project = spark, run_notebook, project
        self._tables, self._created, self.steps = {}, set(), {}
        (project / "products").mkdir()
        (project / "Pulumi.yaml").write_text("name: tests\nruntime: nodejs\n")
        (project / "Pulumi.local.yaml").write_text(_STACK)

    def deploy(self, yaml):
        """Tables that exist keep their rows and shape, so this also stands for an edit."""
        (self._project / "products/shop.yaml").write_text(_PRODUCT + textwrap.dedent(yaml), encoding="utf-8")
        product = show(self._project)
        self._tables = {f"{table['schema']}.{table['name']}": table["ddl"] for table in product["tables"]}
        self.steps = {step["table"]: (name, step) for name, step in product["steps"].items()}
        Path(PLAN).write_text(json.dumps({"format": 1, "steps": product["steps"]}))

    def create(self, table):
        """Made at first use, since each table costs a second."""
        if table not in self._created:
            self.spark.sql(self._tables[table])
            self._created.add(table)

    def recreate(self, table):
        self.sql(f"DROP TABLE {self.catalog}.{table}")
        self._created.remove(table)
        self.create(table)

    def path(self, table, name):
        return f"/Volumes/{self.catalog}/raw/src/{table}/{name}"

    def land(self, table, name, content):
        path = Path(self.path(table, name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def run(self, table):
        """Run the job that writes `<layer>.<table>`, and return what it reports."""
        name, step = self.steps[table]
        for needed in ("control.files", "control.runs", "control.quarantine", table):
            self.create(needed)
        parameters = {"runtime": RUNTIME, "plan": PLAN, "step": name}
        return json.loads(self._run_notebook(f"{RUNTIME}/{_NOTEBOOKS[step['kind']]}.py", parameters))

    def load(self, table):
        return self.run(f"bronze.tb_src_{table}"), self.run(f"silver.tb_src_{table}")

    def sql(self, statement):
        return self.spark.sql(statement).collect()

    def rows(self, table, *columns):
        rows = self.spark.table(f"{self.catalog}.{table}").selectExpr(*(columns or ["*"]))
        return rows.collect()

    def values(self, table, *columns):
        return sorted((tuple(row) for row in self.rows(table, *columns)), key=repr)

    def control(self, name, table):
        rows = self.spark.table(f"{self.catalog}.control.{name}").where(f"table_name = '{table}'")
        return rows.orderBy("dt_start" if name == "runs" else "batch").collect()

    def version(self, table):
        return self.sql(f"DESCRIBE HISTORY {self.catalog}.{table} LIMIT 1")[0].version


def counts(result):
    return result["read"], result["written"], result["quarantined"]


def name_of(path):
    return path.rpartition("/")[2]
