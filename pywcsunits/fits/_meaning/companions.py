"""Pairs uncertainties, masks and weights with the values that they accompany."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..._strings.messages import quoted
from .._format.fields import Field
from . import roles
from .roles import APART, STD, Hint, hints, role_by_keyword, squash


@dataclass(frozen=True)
class Companion:
    role: int
    parent: Field | None
    is_firm: bool  # whether the user or a keyword gives the role, and not just a name


def declared_roles(companions: Mapping[str, str] | None) -> dict[str, int]:
    declared = {}
    for name, kind in (companions or {}).items():
        if not isinstance(kind, str) or kind.lower() not in roles.DECLARED:
            raise ValueError(
                f"the companion {quoted(str(name))} must be std, variance, ivar "
                f"or none, not {kind!r}"
            )
        declared[str(name).upper()] = roles.DECLARED[kind.lower()]
    return declared


def names_of(field: Field) -> list[str]:
    """Return what a user may call it: an image also goes by its HDU's index."""
    return [field.name.upper(), *([] if field.column else [str(field.hdu.index)])]


def family_of(field: Field) -> tuple[Any, ...]:
    """Return what values and their companions have in common."""
    header = field.hdu.header
    is_versioned = not field.column and header.holds_number("EXTVER")
    return field.shape, field.is_ragged, header.get("EXTVER") if is_versioned else 1


def nearest(field: Field, others: Iterable[Field]) -> Field | None:
    """Return the last before it, or else the first after it."""
    ordered = sorted(others, key=lambda other: other.place)
    before = [other for other in ordered if other.place < field.place]
    return before[-1] if before else next(iter(ordered), None)


def find_companions(
    fields: Sequence[Field],
    unit_of: Callable[[Field], str],
    declared: Mapping[str, int],
    asked_for: Collection[Field] = (),
) -> dict[Field, Companion]:
    """Search the images of a file, or the columns of a table."""
    families: dict[tuple[Any, ...], list[Field]] = {}
    for field in fields:
        families.setdefault(family_of(field), []).append(field)
    found: dict[Field, Companion] = {}
    for members in families.values():
        found |= _Family(members, unit_of, declared, asked_for).companions()
    return found


class _Family:
    def __init__(
        self,
        members: Sequence[Field],
        unit_of: Callable[[Field], str],
        declared: Mapping[str, int],
        asked_for: Collection[Field],
    ) -> None:
        self.members, self.unit_of, self.asked_for = members, unit_of, asked_for
        self.declared = {
            field: declared[name]
            for field in members
            for name in names_of(field)
            if name in declared
        }
        self.by_name: dict[str, list[Field]] = {}
        self.pointers: dict[tuple[str, str], list[Field]] = {}
        for field in members:
            self.by_name.setdefault(squash(field.name), []).append(field)
            for keyword in ("ERRDATA", "QUALDATA"):
                if name := squash(_label(field, keyword)):
                    self.pointers.setdefault((keyword, name), []).append(field)
        self.hints = {field: self._hints(field) for field in members}
        self.stated = {field: self._stated_role(field) for field in members}
        self.values = [field for field in members if self._holds_values(field)]

    def companions(self) -> dict[Field, Companion]:
        found = {field: self._companion(field) for field in self.members}
        return {field: each for field, each in found.items() if each}

    def _hints(self, field: Field) -> list[Hint]:
        if _label(field, "HDUCLAS2").upper() == "DATA":
            return []
        found = list(hints(field.name, bool(self.unit_of(field))))
        if field.column and field.holds_integers:  # STAT or VAR may be a code
            return [h for h in found if h.role == APART or h.stem in self.by_name]
        return found

    def _pointing_at(self, field: Field, keyword: str) -> list[Field]:
        others = self.pointers.get((keyword, squash(field.name)), [])
        return [other for other in others if other != field]

    def _stated_role(self, field: Field) -> int | None:
        if field in self.declared or field.column:
            return self.declared.get(field)
        if self._pointing_at(field, "QUALDATA"):
            return APART
        return role_by_keyword(field.hdu.header)

    def _is_said_to_be_error(self, field: Field) -> bool:
        is_classed = _label(field, "HDUCLAS2").upper() == "ERROR"
        return is_classed or bool(self._pointing_at(field, "ERRDATA"))

    def _holds_values(self, field: Field) -> bool:
        return not (
            self.stated[field] is not None
            or self._is_said_to_be_error(field)
            or any(h.is_separate or self._named(field, h) for h in self.hints[field])
        )

    def _named(self, field: Field, hint: Hint) -> Field | None:
        """Return the field whose whole name is the rest of this one's."""
        return nearest(field, self.by_name.get(hint.stem, [])) if hint.stem else None

    def _companion(self, field: Field) -> Companion | None:
        role, (hint, parent) = self.stated[field], self._by_name(field)
        is_error = self._is_said_to_be_error(field)
        if role is None and not is_error:
            return hint and Companion(hint.role, parent, is_firm=False)
        if field in self.declared and parent not in self.asked_for:
            asked = [other for other in self.values if other in self.asked_for]
            parent = self._likeliest(field, asked) or parent
        parent = (
            self._by_keyword(field) or parent or self._likeliest(field, self.values)
        )
        if role is not None:
            return Companion(role, parent, is_firm=True)
        is_hinted = hint is not None and hint.role != APART
        return Companion(hint.role if hint and is_hinted else STD, parent, False)

    def _by_keyword(self, field: Field) -> Field | None:
        name = squash(_label(field, "SCIDATA"))
        named = self.by_name.get(name, []) if name else []
        pointing = self._pointing_at(field, "ERRDATA")
        return nearest(field, (f for f in named or pointing if f in self.values))

    def _by_name(self, field: Field) -> tuple[Hint | None, Field | None]:
        for hint in self.hints[field]:
            if parent := self._named(field, hint):
                return hint, parent
        separate = [hint for hint in self.hints[field] if hint.is_separate]
        for hint in separate:
            if parent := self._likeliest(field, self._sharing(field, hint.stem)):
                return hint, parent
        return next(iter(separate), None), None

    def _sharing(self, field: Field, stem: str) -> list[Field]:
        """Return the values that an IVAR, or a B_IVAR, may belong to."""
        if not stem:
            return [
                other
                for other in self.values
                if not re.fullmatch(roles.COORDINATE_NAMES, squash(other.name))
                and (_is_usual(other) or not (other.column and other.holds_integers))
            ]
        return [
            other
            for usual in roles.VALUE_NAMES.split()
            for name in {stem + usual, usual + stem}
            for other in self.by_name.get(name, [])
        ]

    def _likeliest(self, field: Field, candidates: Sequence[Field]) -> Field | None:
        unit = self.unit_of(field)

        def merit(other: Field) -> tuple[bool, ...]:
            own = self.unit_of(other)
            return _is_usual(other), bool(unit) and own == unit, bool(own)

        best = max(map(merit, candidates), default=None)
        return nearest(field, (f for f in candidates if merit(f) == best))


def _is_usual(field: Field) -> bool:
    return squash(field.name) in roles.VALUE_NAMES.split()


def _label(field: Field, keyword: str) -> str:
    return "" if field.column else field.hdu.header.label(keyword)
