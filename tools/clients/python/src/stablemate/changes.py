"""What happened to a study, other than answers to its open batch."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from stablemate.v1 import study_pb2


@dataclass(frozen=True, slots=True)
class Change:
    """What one call changed, in sentences. There are no `lines` if it changed nothing.

    `time` is None then, and in a dry run.
    """

    time: datetime | None
    lines: list[str]
    warnings: list[str]

    @classmethod
    def from_proto(cls, change: study_pb2.Change) -> Self:
        time = change.time.ToDatetime(UTC) if change.HasField("time") else None
        return cls(time, change.lines[:], change.warnings[:])
