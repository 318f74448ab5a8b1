"""Stored pickles name this module."""

from typing import Any

from ._binding.core import UnitConverter


def restore_converter(version: int, cls: type[UnitConverter], *rest: Any) -> Any:
    return cls._from_pickle(version, *rest)
