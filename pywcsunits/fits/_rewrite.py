"""Writes a copy of a file in other units."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._binding.core import as_text
from .._strings.messages import quoted
from .._strings.options import Options
from .._strings.reading.candidates import find_candidates
from ._format.fields import Field
from ._format.file import Path, in_hdu
from ._format.header import FitsError
from ._format.output import check_target, replacing
from ._format.source import Source, open_source
from ._meaning.companions import declared_roles, names_of
from ._meaning.resolver import Resolver
from ._meaning.units import header_options
from ._planning.axes import AxisName, parse_axis_name, plan_axes
from ._planning.columns import data_columns, named_columns, plan_columns
from ._planning.images import plan_images
from ._planning.plan import Note, Plan
from ._planning.repairs import plan_repairs
from ._planning.row_axes import plan_row_axes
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
    overwrite: bool = False,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> list[Note]:
    """Copy a FITS file with other units, and return what was done and skipped.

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
    overwrite : bool
        Whether to replace an existing target.
    progress : callable, optional
        Called with the bytes done and the bytes in all.
    """
    keywords, declared = header_options("rewrite", options), declared_roles(companions)
    settings = Options.from_keywords("rewrite", keywords)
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

    with open_source(source) as opened:
        plans = [Plan(hdu, hdu.header.copy()) for hdu in opened.walk()]
        resolver = Resolver(opened, keywords)
        _check_declared(opened, declared)
        _plan_values(resolver, plans, data, columns or {}, have, declared)
        _plan_axes(resolver, plans, axis_units, None if has_values else have)
        for plan in plans if fix else []:
            plan_repairs(plan, opened.primary, settings)
        if opened.file.missing_padding:
            plans[-1].remark("the last block of the input was not padded")
        _write(opened, plans, target, overwrite, progress)
    return [note for plan in plans for note in plan.notes]


def _write(
    source: Source,
    plans: Sequence[Plan],
    target: Path,
    overwrite: bool,
    progress: Callable[[int, int], object] | None,
) -> None:
    total, done = source.file.size(), 0

    def reached(place: int) -> None:
        nonlocal done
        if progress and place > done:
            progress(done := place, total)

    with replacing(target, overwrite, os.stat(source.path).st_mode) as output:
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


def _nothing_to_convert(what: str, plans: Sequence[Plan], skipped: str) -> FitsError:
    notes = [
        note for plan in plans for note in plan.notes if note.text.startswith(skipped)
    ]
    lines = "".join(f"\n  HDU {note.hdu}: {note.text}" for note in notes)
    if "there is no" in lines or "has no CUNIT" in lines:
        lines += "\nIf the file lacks its unit, give it with --have (have=)."
    return FitsError(f"there is nothing to convert: {what}{lines}")


def _plan_values(
    resolver: Resolver,
    plans: Sequence[Plan],
    data: str | None,
    columns: Mapping[str, str],
    have: str | None,
    declared: Mapping[str, int],
) -> None:
    wanted = named_columns(resolver, plans, columns)
    haves = _haves(resolver, list(wanted), have, has_data=data is not None)
    if data is not None:
        own = None if haves else have
        if not plan_images(resolver, plans, data, own, declared):
            standing_in = data_columns(resolver, plans, data, own)
            haves |= dict.fromkeys(standing_in, own) if own else {}
            wanted = standing_in | wanted
        else:
            standing_in = None
        for plan in plans if not standing_in else ():
            if "BUNIT" in plan.header and not plan.hdu.has_image:
                plan.remark("skipped the image: the HDU has a BUNIT, but no image data")
        if standing_in == {}:
            what = f"no image conforms to {quoted(data)}"
            raise _nothing_to_convert(what, plans, "skipped")
    if wanted:
        plan_columns(resolver, plans, wanted, haves, declared)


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
    for plan in plans if units else []:
        with in_hdu(plan.hdu.index):
            converted |= plan_axes(plan, source.primary, units, options, have)
            converted |= plan_row_axes(source, plan, units, options, have)
    for axis, key in units.keys() - converted:
        what = f"no HDU has an axis {axis}{key} that conforms to "
        what += quoted(units[axis, key])
        raise _nothing_to_convert(what, plans, f"skipped axis {axis}{key}:")
