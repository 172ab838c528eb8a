"""Prints what the generated modules of `stablemate.v1` offer, one name a line.

tools/clients/python/test_release compares a release's list with today's.
"""

import importlib
import pkgutil
from collections.abc import Iterator
from types import ModuleType

from google.protobuf.descriptor import Descriptor, EnumDescriptor

PACKAGE = "stablemate.v1"


def names_in(path: str, value: object) -> Iterator[str]:
    """Yields `path`, and the paths of the fields, values, methods and types inside `value`."""
    yield path
    descriptor = getattr(value, "DESCRIPTOR", None)
    if isinstance(descriptor, EnumDescriptor):
        yield from (f"{path}.{each.name} = {each.number}" for each in descriptor.values)
    elif isinstance(descriptor, Descriptor):
        yield from (f"{path}.{each.name} = {each.number}" for each in descriptor.fields)
        for name in [*descriptor.nested_types_by_name, *descriptor.enum_types_by_name]:
            yield from names_in(f"{path}.{name}", getattr(value, name))
    elif isinstance(value, type):
        yield from (f"{path}.{name}" for name in dir(value) if not name.startswith("_"))


def main() -> None:
    for found in pkgutil.iter_modules(importlib.import_module(PACKAGE).__path__):
        module = importlib.import_module(f"{PACKAGE}.{found.name}")
        print(module.__name__)
        for name, value in vars(module).items():
            if not name.startswith("_") and not isinstance(value, ModuleType):
                print(*names_in(f"{module.__name__}.{name}", value), sep="\n")


if __name__ == "__main__":
    main()
