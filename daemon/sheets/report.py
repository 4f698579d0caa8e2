"""What an import changed, or would change."""

from dataclasses import dataclass
from datetime import date

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.book import Money


@dataclass(frozen=True, slots=True)
class Change:
    old: bool | int | str | date | Money | None
    new: bool | int | str | date | Money | None


@dataclass(frozen=True, slots=True)
class Update:
    name: str
    changes: dict[str, Change]


class ImportReport(BaseModel):
    model_config = ConfigDict(frozen=True)

    zone: str
    dry_run: bool
    columns: dict[str, str]
    """Each field that was read, with the title of its column."""
    added: list[str]
    updated: list[Update]
    unchanged: int
    warnings: list[str]

    @property
    def summary(self) -> str:
        counts = f"{len(self.added):,} added, {len(self.updated):,} updated, {self.unchanged:,} unchanged"
        if self.dry_run:
            return f'Bids of zone "{self.zone}" would be: {counts}. Nothing was written.'
        return f'Bids of zone "{self.zone}": {counts}.'
