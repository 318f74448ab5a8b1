"""What is to be done to one HDU. Planning edits the header and writes no data."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._strings.verdict import reason_of
from .._format.columns import Column
from .._format.fields import Field
from .._format.file import Hdu
from .._format.header import Header
from .._meaning.conversions import Conversion


@dataclass(frozen=True)
class Note:
    """Something that `rewrite` did or, if `changed` is False, that it points out."""

    hdu: int
    text: str
    changed: bool


@dataclass
class Change:
    """Numbers whose bytes change."""

    field: Field
    conversion: Conversion
    stored_type: np.dtype[Any]  # of the result
    unit: str


@dataclass
class Plan:
    hdu: Hdu
    header: Header
    notes: list[Note] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    replaced: dict[Column, NDArray[Any]] = field(default_factory=dict)  # whole columns
    # The scale and offset of a compressed image that keeps its quantised tiles.
    tile_scaling: tuple[float, float] | None = None
    applied: set[str] = field(default_factory=set)  # the facts of physical routes
    refusals: list[ValueError] = field(default_factory=list)

    @property
    def is_changed(self) -> bool:
        return any(note.changed for note in self.notes)

    def record(self, text: str) -> None:
        self.notes.append(Note(self.hdu.index, text, changed=True))
        self.header.add_text("HISTORY", f"pywcsunits: {text}")

    def drop(self, keywords: Iterable[str]) -> None:
        """Remove cards that have become false, and keep their values in the history."""
        there = [name for name in dict.fromkeys(keywords) if name in self.header]
        if there:
            listed = ", ".join(f"{name} ({self.header.hint(name)!r})" for name in there)
            self.header.discard(*there)
            self.record(f"dropped what no longer holds: {listed}")

    def skip(self, what: str, error: ValueError) -> None:
        self.refusals.append(error)
        self.remark(f"skipped {what}: {reason_of(error)}")

    def remark(self, text: str) -> None:
        self.notes.append(Note(self.hdu.index, text, changed=False))
