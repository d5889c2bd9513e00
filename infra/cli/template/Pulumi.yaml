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
      path: node_modules/pulumi-medallion/infra/provider/plugin
