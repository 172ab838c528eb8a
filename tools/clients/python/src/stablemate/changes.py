"""What happened to a study, other than answers to its open batch."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Self

from stablemate.messages import Message
from stablemate.v1 import study_pb2


@dataclass(frozen=True, slots=True)
class Change:
    """What one call changed, in sentences. There are no `lines` if it changed nothing.

    `time` is None then, and in a dry run. `messages` and `warning_messages` have the data behind
    `lines` and `warnings`, one for each. They are empty if the server is older than release 0.3.
    """

    time: datetime | None
    lines: list[str]
    warnings: list[str]
    # Not compared, so that a change still equals one made from the three fields above.
    messages: list[Message] = field(default_factory=list, repr=False, compare=False)
    warning_messages: list[Message] = field(default_factory=list, repr=False, compare=False)

    @classmethod
    def from_proto(cls, change: study_pb2.Change) -> Self:
        time = change.time.ToDatetime(UTC) if change.HasField("time") else None
        messages = [Message.from_proto(each) for each in change.messages]
        warning_messages = [Message.from_proto(each) for each in change.warning_messages]
        lines = [str(each) for each in messages or change.lines]
        warnings = [str(each) for each in warning_messages or change.warnings]
        return cls(time, lines, warnings, messages, warning_messages)
