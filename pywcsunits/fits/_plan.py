"""What is to be done to one HDU. Planning edits the header and reads no data."""

from dataclasses import dataclass, field

from .._core import UnitConverter
from ._columns import Column
from ._file import Hdu
from ._header import Header


@dataclass(frozen=True)
class Note:
    """Something that `rewrite` did or, if `changed` is False, that it points out."""

    hdu: int
    text: str
    changed: bool


@dataclass
class Plan:
    hdu: Hdu
    header: Header
    notes: list[Note] = field(default_factory=list)
    # Floats whose bytes change. Everything else is rescaled through keywords.
    image: UnitConverter | None = None
    columns: list[tuple[Column, UnitConverter]] = field(default_factory=list)
    converted_columns: set[int] = field(default_factory=set)  # by either means

    @property
    def is_changed(self) -> bool:
        return any(note.changed for note in self.notes)

    def record(self, text: str) -> None:
        self.notes.append(Note(self.hdu.index, text, changed=True))
        self.header.add_text("HISTORY", f"pywcsunits: {text}")

    def remark(self, text: str) -> None:
        self.notes.append(Note(self.hdu.index, text, changed=False))
