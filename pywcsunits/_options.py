"""The options that say how unit strings are read."""

from dataclasses import dataclass

from . import _core


@dataclass(frozen=True)
class Options:
    flags: int

    @classmethod
    def from_keywords(
        cls,
        translate_units: str | bytes | None = None,
        *,
        ctrl: str | bytes | None = None,
        dialect: str = "wcslib",
    ) -> "Options":
        if ctrl is not None and translate_units is not None:
            raise TypeError("give translate_units or ctrl, not both")
        letters = _core.translation_flags(ctrl or translate_units or "")
        return cls(letters | _core.dialect_flags(dialect))
