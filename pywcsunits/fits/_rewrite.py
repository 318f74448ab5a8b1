"""Writes a copy of a file in other units."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any, BinaryIO

from .._binding.core import as_text
from .._errors import MissingFactError
from .._header_facts.photometry import OUTDATED_BY
from .._strings.messages import quoted
from .._strings.options import Options
from .._strings.reading.candidates import find_candidates
from ..wcs._axis_types import is_velocity
from ._format.fields import Field
from ._format.file import Path, in_hdu
from ._format.header import FitsError
from ._format.output import check_target, replacing
from ._format.source import Source, open_source
from ._meaning.companions import declared_roles, names_of
from ._meaning.physical import Request
from ._meaning.resolver import Resolver
from ._planning.axes import AxisName, check_not_inherited, parse_axis_name, plan_axes
from ._planning.columns import data_columns, named_columns, plan_columns
from ._planning.images import plan_images
from ._planning.plan import Note, Plan
from ._planning.repairs import plan_repairs
from ._planning.row_axes import plan_row_axes
from ._planning.spectral_axes import plan_spectral_axes
from ._writing.hdu import copy_bytes, write_hdu


def rewrite(
    source: Path,
    target: Path,
    *,
    fix: bool = False,
    data: str | None = None,
    columns: Mapping[str, str] | None = None,
    axes: Mapping[int | str, str] | None = None,
    have: str | None = None,
    companions: Mapping[str, str] | None = None,
    at_column: str | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], object] | None = None,
    **facts_and_options: Any,
) -> list[Note]:
    """Copy a FITS file with other units, and return what was done and skipped.

    If no plain conversion fits, a physical one is made with the file's facts.
    Uncertainties are converted with their values. The target appears only when it
    is whole, and may be the source.

    Parameters
    ----------
    fix : bool
        Write repairable unit strings in standard form.
    data : str, optional
        The unit for every image whose BUNIT conforms to it.
    columns : mapping, optional
        Units by column name.
    axes : mapping, optional
        Units by axis, named as in the header's keywords: 3, or "3A".
    have : str, optional
        The unit of what is converted, where the file's is missing or wrong.
    companions : mapping, optional
        "std", "variance", "ivar" or "none", by the name of an image or column.
    at_column : str, optional
        The column that gives each value's frequency or wavelength.
    overwrite : bool
        Whether to replace an existing target.
    progress : callable, optional
        Called with the bytes done and the bytes in all.
    **facts_and_options
        Those of `PhysicalConverter`. A fact overrides the file's.
    """
    request = Request.of("rewrite", facts_and_options, at_column)
    declared = declared_roles(companions)
    settings = Options.from_keywords("rewrite", request.options)
    axis_units = {parse_axis_name(name): unit for name, unit in (axes or {}).items()}
    has_values = data is not None or bool(columns)
    if not (fix or has_values or axis_units):
        raise ValueError("there is nothing to do: give fix, data, columns or axes")
    if have is not None and not (as_text(have).strip() and (has_values or axis_units)):
        raise ValueError("have must be a unit, and go with data, columns or axes")
    for unit in [*(columns or {}).values(), *axis_units.values(), data, have]:
        find_candidates(as_text("" if unit is None else unit), settings)
    have = have and as_text(have)
    check_target(target, overwrite)

    # The source is closed first: Windows replaces no file that is open or mapped.
    with ExitStack() as afterwards, open_source(source) as opened:
        plans = [Plan(hdu, hdu.header.copy()) for hdu in opened.walk()]
        resolver = Resolver(opened, request)
        _check_declared(opened, declared)
        _plan_values(resolver, plans, data, columns or {}, have, declared)
        _drop_calibrations(plans)
        _plan_axes(resolver, plans, axis_units, None if has_values else have)
        for plan in plans if fix else []:
            plan_repairs(plan, opened.primary, settings)
        if opened.file.missing_padding:
            plans[-1].remark("the last block of the input was not padded")
        output = afterwards.enter_context(
            replacing(target, overwrite, os.stat(source).st_mode)
        )
        _write(opened, plans, output, progress)
    return [note for plan in plans for note in plan.notes]


def _write(
    source: Source,
    plans: Sequence[Plan],
    output: BinaryIO,
    progress: Callable[[int, int], object] | None,
) -> None:
    total, done = source.file.size(), 0

    def reached(place: int) -> None:
        nonlocal done
        if progress and place > done:
            progress(done := place, total)

    for plan in plans:
        with in_hdu(plan.hdu.index):
            write_hdu(source, plan, output, reached)
    copy_bytes(source.file, plans[-1].hdu.end, total, output, reached)


def _check_declared(source: Source, declared: Mapping[str, int]) -> None:
    unknown = set(declared)
    for hdu in source.seen if declared else ():
        if hdu.has_image:
            unknown -= set(names_of(Field(hdu)))
        elif hdu.is_table:
            unknown -= {name.upper() for name in source.table(hdu).names.values()}
    if unknown:
        raise FitsError(f"no image or column is called {quoted(min(unknown))}")


class _LacksFactError(FitsError, MissingFactError):
    """A request that converts nothing has always been a FitsError."""

    def __reduce__(self) -> tuple[Any, ...]:
        return MissingFactError, *super().__reduce__()[1:]


def _nothing_to_convert(what: str, plans: Sequence[Plan], skipped: str) -> FitsError:
    for plan in plans:
        for error in plan.refusals:
            if isinstance(error, MissingFactError) and "assume" not in error.facts:
                message = f"there is nothing to convert: HDU {plan.hdu.index}: {error}"
                return _LacksFactError(
                    message, error.code, error.spec, facts=error.facts
                )
    notes = [
        note for plan in plans for note in plan.notes if note.text.startswith(skipped)
    ]
    lines = "".join(f"\n  HDU {note.hdu}: {note.text}" for note in notes)
    if "there is no" in lines or "has no CUNIT" in lines:
        lines += "\nIf the file lacks its unit, give it with --have (have=)."
    return FitsError(f"there is nothing to convert: {what}{lines}")


def _plan_values(
    resolver: Resolver,
    plans: list[Plan],
    data: str | None,
    columns: Mapping[str, str],
    have: str | None,
    declared: Mapping[str, int],
) -> None:
    wanted = named_columns(resolver, plans, columns)
    haves = _haves(resolver, list(wanted), have, has_data=data is not None)
    if data is not None:
        own = None if haves else have
        # If anything conforms as it is, only a given fact asks for more.
        is_asked = bool(resolver.request.facts or resolver.request.at_column)
        for resolver.may_be_physical in [False, True][is_asked:]:
            plans[:] = [Plan(plan.hdu, plan.hdu.header.copy()) for plan in plans]
            standing_in = None
            if not plan_images(resolver, plans, data, own, declared):
                standing_in = data_columns(resolver, plans, data, own)
            if standing_in != {}:
                break
        resolver.may_be_physical = True
        haves |= dict.fromkeys(standing_in or (), own) if own else {}
        wanted = (standing_in or {}) | wanted
        for plan in plans if not standing_in else ():
            if "BUNIT" in plan.header and not plan.hdu.has_image:
                plan.remark("skipped the image: the HDU has a BUNIT, but no image data")
        if standing_in == {}:
            what = f"no image conforms to {quoted(data)}"
            raise _nothing_to_convert(what, plans, "skipped")
    if wanted:
        plan_columns(resolver, plans, wanted, haves, declared)


def _drop_calibrations(plans: Sequence[Plan]) -> None:
    """Other programs would apply them a second time."""
    for plan in plans:
        keywords = [
            k for name in sorted(plan.applied) for k in OUTDATED_BY.get(name, ())
        ]
        for each in plan, plans[0]:
            each.drop(keywords)


def _haves(
    resolver: Resolver, columns: list[Field], have: str | None, has_data: bool
) -> dict[Field, str]:
    """Return the named columns that `have` is the unit of."""
    if not (have and columns):
        return {}
    stated = {field: resolver.units.text(field) for field in columns}
    bare = [field for field, unit in stated.items() if not unit]
    if bare or (len(set(stated.values())) == 1 and not has_data):
        return dict.fromkeys(bare or columns, have)
    images = (Field(hdu) for hdu in resolver.source.seen if hdu.has_image)
    if has_data and not any(map(resolver.units.text, images)):
        return {}
    raise FitsError(
        "it is unclear whose unit --have (have=) replaces: convert one at a time"
    )


def _plan_axes(
    resolver: Resolver,
    plans: Sequence[Plan],
    units: Mapping[AxisName, str],
    have: str | None,
) -> None:
    source, options = resolver.source, resolver.options
    converted: set[AxisName] = set()
    # With doppler=, km/s names a convention, and is more than a plain unit.
    plain = {
        (axis, key): unit
        for (axis, key), unit in units.items()
        if not (
            "doppler" in resolver.request.facts
            and any(is_velocity(p.header.label(f"CTYPE{axis}{key}")) for p in plans)
        )
    }
    for plan in plans if units else []:
        with in_hdu(plan.hdu.index):
            check_not_inherited(plan, source.primary, units)
            converted |= plan_axes(plan, plain, options, have)
            converted |= plan_row_axes(source, plan, plain, options, have)
    others = {name: unit for name, unit in units.items() if name not in converted}
    for plan in plans if others else []:
        with in_hdu(plan.hdu.index):
            relabelled = plan_spectral_axes(
                source, plan, others, resolver.request, have
            )
        stale = tuple(f"skipped axis {axis}{key}:" for axis, key in relabelled)
        plan.notes = [note for note in plan.notes if not note.text.startswith(stale)]
        converted |= relabelled
    for axis, key in units.keys() - converted:
        what = f"no HDU has an axis {axis}{key} that conforms to "
        what += quoted(units[axis, key])
        raise _nothing_to_convert(what, plans, f"skipped axis {axis}{key}:")
