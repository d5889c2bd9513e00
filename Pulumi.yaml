name: lakehouse
description: Data products on Databricks, one for each file in products/.
main: index.js
runtime:
  name: nodejs
  options:
    typescript: false
plugins:
  providers:
    - name: medallion
      path: infra/provider/plugin
