"""Errors, warnings and notices as data, worded with Python's keywords."""

import json
import re
from dataclasses import dataclass
from typing import Self

from stablemate._keywords import KEYWORDS, READING_KEYWORDS
from stablemate.v1.study_pb2 import UserMessage


@dataclass(frozen=True, slots=True)
class Message:
    """What the engine or a server reported. `str()` gives "file:line: text; remedy; remedy".

    Programs may test `code`, such as "unknown_arm", and read `values`, which has the names and
    numbers in `text`. Later releases may reword `text` and `remedies`.
    """

    code: str
    text: str
    values: dict[str, str | float]
    file: str | None
    line: int | None
    remedies: list[str]

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return "; ".join([f"{place}: {self.text}" if self.file else self.text, *self.remedies])

    @classmethod
    def from_proto(cls, message: UserMessage) -> Self:
        return cls(
            message.code,
            _filled(message.text),
            {key: _data(value) for key, value in message.text.values.items()},
            message.file or None,
            message.line or None,
            [_filled(remedy) for remedy in message.remedies if _is_offered(remedy)],
        )


def _is_offered(remedy: UserMessage.Phrase) -> bool:
    options = (value.option for value in remedy.values.values() if value.HasField("option"))
    return all(option.name in KEYWORDS for option in options)


def _filled(phrase: UserMessage.Phrase) -> str:
    return re.sub(r"\{([^}]*)\}", lambda key: _shown(phrase.values[key[1]]), phrase.pattern)


def _data(value: UserMessage.Value) -> str | float:
    if value.HasField("number"):
        return int(value.number) if value.number.is_integer() else value.number
    return value.name if value.HasField("name") else _shown(value)


def _shown(value: UserMessage.Value) -> str:
    option = value.option
    if (keyword := KEYWORDS.get(option.name)) is None:
        return value.text
    if not option.value:
        return keyword
    if keyword == "reward_range":
        return f"{keyword}=({option.value.replace(',', ', ')})"
    if keyword not in READING_KEYWORDS and _is_number(option.value):
        return f"{keyword}={option.value}"
    role = f"{KEYWORDS.get(option.file, option.file)}:" if option.file else ""
    return f"{keyword}={json.dumps(role + option.value, ensure_ascii=False)}"


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
