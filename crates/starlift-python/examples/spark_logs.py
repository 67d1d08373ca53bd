"""Parses and classifies web server logs on Spark: python spark_logs.py FILE..."""

import sys

from pyspark.sql import DataFrame, SparkSession

from starlift import spark

REQUEST = (
    r"^(?P<host>\S+) \S+ \S+ \[(?P<time>[^\]]+)\] "
    r'"(?P<verb>\w+) (?P<path>\S+) [^"]*" (?P<status>\d+)'
)
CLIENTS = {
    "robot": r"(?i)bot\b|spider|crawler",
    "script": r'"(?:curl|Wget|python-requests)/\d',
    "phone": r"iPhone|Android",
    "browser": r"(?:Firefox|Chrome|Safari)/\d+",
}


def requests(session: SparkSession, paths: list[str]) -> DataFrame:
    return spark.parse(session.read.text(paths), REQUEST, CLIENTS, label="client", keep=False)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    session = SparkSession.builder.appName("logs").getOrCreate()
    counts = requests(session, sys.argv[1:]).groupBy("client", "status").count()
    counts.orderBy("count", ascending=False).show()


if __name__ == "__main__":
    main()
