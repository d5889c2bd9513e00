"""A Spark session that behaves as one on serverless compute does."""

import os
import time

import grpc
from pyspark.sql.connect.client import DefaultChannelBuilder
from pyspark.sql.connect.client.retries import DefaultPolicy
from pyspark.sql.connect.session import SparkSession

from .interceptor import Interceptor
from .storage import Storage


class _LoopbackChannel(DefaultChannelBuilder):
    """Sends the token as a plain header. PySpark's own way asks for TLS from any host but `localhost`."""

    def __init__(self, port: int, token: str) -> None:
        super().__init__(f"sc://127.0.0.1:{port}", [("grpc.enable_http_proxy", 0)])
        self.set("authorization", f"Bearer {token}")

    def toChannel(self) -> grpc.Channel:
        return self._insecure_channel(self.endpoint)


def workspace_storage() -> Storage:
    return Storage(os.environ["MEDALLION_SPARK_STATE"])


def connect(storage: Storage, port: int) -> tuple[SparkSession, Interceptor]:
    """Open a session. Always `stop()` it: a client that does not can hang at exit."""
    # Without this, pyspark.sql.functions looks for a JVM in this process.
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    # `collect()` gives times in the client's zone, which is UTC on Databricks.
    os.environ["TZ"] = "UTC"
    time.tzset()

    channel = _LoopbackChannel(port, os.environ["MEDALLION_SPARK_TOKEN"])
    interceptor = Interceptor(storage, lambda statement: spark.sql(statement))
    channel.add_interceptor(interceptor)
    spark: SparkSession = SparkSession.builder.channelBuilder(channel).create()
    # The default policy waits ten minutes for a server that is gone; on loopback it will not come back.
    spark.client.set_retry_policies([DefaultPolicy(max_retries=3)])
    return spark, interceptor
