"""The stored rows and rejects that a batch stands in for."""

from collections.abc import Collection
from dataclasses import dataclass

from .ledger import Batch, Ledger
from .listing import Delivery
from .quote import is_one_of

# A delivery's rows are known by their batch and their file.
Share = tuple[int, str]


@dataclass(frozen=True)
class Scope:
    """Whole batches, less the shares that stay. Those are few, so the condition stays short."""

    batches: list[int]
    spared: list[Share]

    def of_rows(self) -> str:
        times = [f"timestamp_micros({batch})" for batch in self.batches]
        return self._condition("dt_ingestion", times, "unix_micros(dt_ingestion)")

    def of_rejects(self) -> str:
        return self._condition("batch", list(map(str, self.batches)), "batch")

    def _condition(self, column: str, values: list[str], batch: str) -> str:
        stays = is_one_of(f"concat({batch}, nm_file_origin)", [f"{number}{path}" for number, path in self.spared])
        return f"{column} IN ({', '.join(values)}) AND NOT ({stays})"


def scope_of(batch: Batch, ledger: Ledger, spared: Collection[Delivery]) -> Scope:
    """`spared` are deliveries of the batch whose rows stay as they are."""
    shares = [((origin, delivery.path), delivery) for delivery, origin in batch.origins.items()]
    if batch.is_replay:
        # Each batch that refused a file has left a reject of it.
        shares += [((claim.origin, claim.delivery.path), claim.delivery) for claim in ledger.claims]
    batches = {origin for (origin, _), delivery in shares if delivery in batch.origins}
    staying = {share for share, delivery in shares if delivery in spared or delivery not in batch.origins}
    return Scope(sorted(batches), sorted(share for share in staying if share[0] in batches))
