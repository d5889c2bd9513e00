"""Raw to bronze: finish the open batch, then claim and load what is new, then replay if asked to."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from pyspark.sql import SparkSession

from . import delta
from .arrivals import find_deliveries
from .bronze_batch import BatchLoad
from .control import Run
from .errors import StepError
from .former_names import with_former_names
from .ledger import Ledger, claim, read_ledger
from .listing import Delivery
from .plan import BronzeStep, digest
from .replay import Replay, choose_for_replay

Find = Callable[[SparkSession, BronzeStep, str], Iterable[Delivery]]


def load_bronze(
    spark: SparkSession, step: BronzeStep, find: Find = find_deliveries, replay: Replay | None = None
) -> Iterator[Run]:
    table = delta.describe(spark, step["target"])
    step = with_former_names(step, table.properties)
    found: set[Delivery] | None = None
    while True:
        ledger = read_ledger(spark, step, table)
        batch, is_last = ledger.open_batch, False
        warnings: list[str] = []
        if batch is None:
            found = set(find(spark, step, table.id)) if found is None else found
            new = _still_to_load(found, step, ledger, retry=replay is None)
            chosen: Mapping[Delivery, int | None]
            if new:
                # Each snapshot gets a dt_ingestion of its own, by which silver tells it from the next.
                chosen = dict.fromkeys(new[:1] if step.get("snapshot") == "file" else new)
                is_last = replay is None and len(chosen) == len(new)
            elif replay and ledger.claims:
                (chosen, warnings), is_last = choose_for_replay(spark, step, ledger, replay), True
            else:
                return
            batch = claim(spark, step, table, ledger, chosen)
        if batch is None:
            if read_ledger(spark, step, table).last_batch == ledger.last_batch:
                raise StepError("rows of control.files were removed, so what is loaded is unknown. Restore that table.")
            continue
        run = BatchLoad(spark, step, table.id, ledger, batch).run(warnings)
        # What is loaded on the way to a replay would be reported twice.
        if is_last or not replay:
            yield run
        if is_last:
            return


def _still_to_load(found: set[Delivery], step: BronzeStep, ledger: Ledger, *, retry: bool) -> list[Delivery]:
    """In the order in which they landed. With `retry`, also those refused under another product file."""
    claims, definition = ledger.latest(), digest(step)
    # A refused snapshot that a later one has overtaken would turn the table back.
    overtaken = step.get("snapshot") == "file"
    since = max((claim.origin for claim in claims.values() if overtaken and claim.refused_by is None), default=0)

    def is_due(delivery: Delivery) -> bool:
        earlier = claims.get(delivery)
        return earlier is None or (retry and earlier.refused_by not in (None, definition) and earlier.origin > since)

    return sorted(filter(is_due, found), key=lambda delivery: (delivery.modified, delivery.path))
