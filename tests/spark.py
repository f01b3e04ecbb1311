"""`make spark`: the SQL of docs/analyst/analytics.md, on an export, by Spark with two worker processes."""

import os
import sys
import tempfile
from pathlib import Path

import pyspark
from exdate import Ledger
from pyspark.sql import SparkSession

from benchmarks.manual_queries import QUERIES, disagreements
from tests.published import TABLES, exported_rows, live_two_months

WORKERS = 2


def start_spark(folder):
    os.environ |= {
        "SPARK_HOME": str(Path(pyspark.__file__).parent),
        "SPARK_SCALA_VERSION": "2.13",
        "SPARK_LOCAL_IP": "127.0.0.1",
        "PYSPARK_PYTHON": sys.executable,
    }
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.cores.max": str(WORKERS),
        "spark.sql.shuffle.partitions": "4",
        "spark.sql.warehouse.dir": str(folder / "spark-warehouse"),
    }
    builder = SparkSession.builder.master(f"local-cluster[{WORKERS},1,1024]")
    return builder.config(map=settings).getOrCreate()


def faults_of_reading(spark, export):
    """Spark must read every row of every table as DuckDB does. Its times have no zone."""
    for name, table in TABLES.items():
        frame = spark.read.parquet(str(export / name))
        frame.createOrReplaceTempView(table.view_name)
        columns = [column.name for column in table.columns if column.name != "time"]
        found = [tuple(row) for row in frame.select(columns).collect()]
        expected = [
            tuple(getattr(row, column) for column in columns) for row in exported_rows(export, name)
        ]
        if len(found) != len(expected) or set(found) != set(expected):
            yield f"{name}: Spark reads other rows than DuckDB does"


def main():
    with tempfile.TemporaryDirectory() as name, Ledger.open(":memory:", actor="ops") as ledger:
        export = Path(name, "export")
        live_two_months(ledger, export)
        spark = start_spark(Path(name))
        try:
            faults = list(faults_of_reading(spark, export))
            faults += disagreements(ledger, lambda sql: list(map(tuple, spark.sql(sql).collect())))
            # The driver is listed too.
            workers = len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) - 1
        finally:
            spark.stop()
    if workers != WORKERS:
        faults.append(f"Spark ran {workers} workers, and not {WORKERS}")
    if faults:
        sys.exit("\n".join(faults))
    print(
        f"Spark {pyspark.__version__} on {workers} workers gave the ledger's answers to {len(QUERIES)} queries."
    )


if __name__ == "__main__":
    main()
