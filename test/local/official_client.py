"""Prints what Databricks' own SDK makes of the workspace in DATABRICKS_HOST. workspace.e2e.test.ts judges it."""

import json

from databricks.sdk import WorkspaceClient

client = WorkspaceClient(auth_type="pat")
[warehouse] = client.warehouses.list()
statement = client.statement_execution.execute_statement("SELECT 6 * 7 AS answer", warehouse.id, wait_timeout="50s")
failure = client.statement_execution.execute_statement("SELECT nothing", warehouse.id, wait_timeout="50s")

[job] = client.jobs.list(name="greet")
run = client.jobs.run_now(job.job_id, notebook_params={"code": "'hello'"}).result()

[listed] = client.genie.list_spaces().spaces
space = client.genie.get_space(listed.space_id, include_serialized_space=True)

seen = {
    "user": client.current_user.me().user_name,
    "statement": [statement.status.state.value, statement.result.data_array],
    "column": statement.manifest.schema.columns[0].as_dict(),
    "failure": [failure.status.state.value, failure.status.error.error_code.value],
    "notebook": client.jobs.get(job.job_id).settings.tasks[0].notebook_task.notebook_path,
    "run": [run.state.result_state.value, client.jobs.get_run_output(run.tasks[0].run_id).notebook_output.result],
    "space": [space.title, json.loads(space.serialized_space)],
}
print(json.dumps(seen))
