"""Every difference between Databricks serverless and open-source Spark, bridged in one place (docs/local.md)."""
