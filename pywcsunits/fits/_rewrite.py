"""Writes a copy of a file in other units."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from .._core import as_text
from .._errors import UnitError
from .._messages import in_context, quoted
from .._options import Options
from .._reading.candidates import find_candidates
from .._verdict import judge, reason_of
from ..wcs._keywords import parse_keyword
from ._check import holds_unit, unit_on_card
from ._columns import column_numbers, find_column
from ._file import Path, in_hdu, open_fits
from ._header import FitsError, Header, keyword_of
from ._output import check_target, replacing
from ._plan import Note, Plan
from ._plan_axes import AxisName, parse_axis_name, plan_axes
from ._plan_values import plan_column, plan_image
from ._units import converter_from, header_options, image_unit
from ._write import copy_bytes, write_hdu


def rewrite(
    source: Path,
    target: Path,
    *,
    fix: bool = False,
    data: str | None = None,
    columns: Mapping[str, str] | None = None,
    axes: Mapping[int | str, str] | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> list[Note]:
    """Copy a FITS file with other units, and return what was done and skipped.

    The target appears only when it is whole, and may be the source.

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
    overwrite : bool
        Whether to replace an existing target.
    progress : callable, optional
        Called with the bytes done and the bytes in all.
    """
    keywords = header_options("rewrite", options)
    settings = Options.from_keywords("rewrite", keywords)
    axis_units = {parse_axis_name(name): unit for name, unit in (axes or {}).items()}
    wanted = [*(columns or {}).values(), *axis_units.values()]
    wanted += [] if data is None else [data]
    if not (fix or wanted):
        raise ValueError("there is nothing to do: give fix, data, columns or axes")
    for unit in wanted:
        find_candidates(as_text(unit), settings)
    check_target(target, overwrite)

    with open_fits(source) as file:
        plans = [Plan(hdu, hdu.header.copy()) for hdu in file.hdus()]
        total, done = file.size(), 0
        if data is not None:
            _plan_images(plans, data, keywords)
        for name, unit in (columns or {}).items():
            _plan_columns(plans, name, unit, keywords)
        _plan_axes(plans, axis_units, keywords)
        for plan in plans if fix else []:
            _plan_repairs(plan, settings)

        def advance(size: int) -> None:
            nonlocal done
            done += size
            if progress:
                progress(done, total)

        with replacing(target, overwrite, os.stat(source).st_mode) as output:
            for plan in plans:
                with in_hdu(plan.hdu.index):
                    write_hdu(file, source, plan, output, advance)
            copy_bytes(file, plans[-1].hdu.end, total, output, advance)
    return [note for plan in plans for note in plan.notes]


def _nothing_to_convert(what: str, plans: list[Plan], skipped: str) -> FitsError:
    notes = [
        note for plan in plans for note in plan.notes if note.text.startswith(skipped)
    ]
    lines = "".join(f"\n  HDU {note.hdu}: {note.text}" for note in notes)
    return FitsError(f"there is nothing to convert: {what}{lines}")


def _plan_images(plans: list[Plan], want: str, options: Mapping[str, Any]) -> None:
    for plan in plans:
        if not plan.hdu.has_image:
            if "BUNIT" in plan.header:
                plan.remark("skipped the image: the HDU has a BUNIT, but no image data")
            continue
        try:
            have = image_unit(plan.hdu, plans[0].hdu.header)
            converter = converter_from("BUNIT", have, want, options)
        except (UnitError, FitsError) as error:
            plan.remark(f"skipped the image: {reason_of(error)}")
        else:
            with in_hdu(plan.hdu.index):
                plan_image(plan, have, converter)
    if not any(plan.is_changed for plan in plans):
        raise _nothing_to_convert(
            f"no image conforms to {quoted(want)}", plans, "skipped"
        )


def _plan_columns(
    plans: list[Plan], name: str, want: str, options: Mapping[str, Any]
) -> None:
    tables = [
        plan for plan in plans if plan.hdu.is_table and column_numbers(plan.hdu, name)
    ]
    if not tables:
        raise FitsError(f"no table has the column {name!r}")
    for plan in tables:
        with in_hdu(plan.hdu.index):
            column = find_column(plan.hdu, name)
            keyword = f"TUNIT{column.number}"
            if column.number in plan.converted_columns:
                raise FitsError(f"the column {quoted(column.name)} is named twice")
            plan.converted_columns.add(column.number)
            if any(
                _looks_up(other.header, plan.header, column.name) for other in plans
            ):
                raise FitsError(
                    f"the column {quoted(column.name)} is the table of a -TAB axis"
                )
            have = plan.header.text(keyword)
            with in_context(f"{keyword} of HDU {plan.hdu.index}"):
                plan_column(
                    plan, column, have, converter_from(keyword, have, want, options)
                )


def _looks_up(header: Header, table: Header, column: str) -> bool:
    """Whether an axis of header takes its coordinates from this column."""
    parameters = {
        k: str(header[name]).strip().upper()
        for name in header
        if (k := parse_keyword(name)) and k.name == "PS"
    }
    return any(
        k.second in (1, 2)
        and value == column.upper()
        and parameters.get(k._replace(second=0)) == table.text("EXTNAME").upper()
        for k, value in parameters.items()
    )


def _plan_axes(
    plans: list[Plan], units: Mapping[AxisName, str], options: Mapping[str, Any]
) -> None:
    converted: set[AxisName] = set()
    for plan in plans if units else []:
        with in_hdu(plan.hdu.index):
            converted |= plan_axes(plan, plans[0].hdu.header, units, options)
    for axis, key in units.keys() - converted:
        what = f"no HDU has an axis {axis}{key} that conforms to "
        what += quoted(units[axis, key])
        raise _nothing_to_convert(what, plans, f"skipped axis {axis}{key}:")


def _plan_repairs(plan: Plan, options: Options) -> None:
    original = set(
        plan.hdu.header.images
    )  # a unit that we have just written is settled
    for index, image in enumerate(list(plan.header.images)):
        keyword = keyword_of(image)
        if not holds_unit(keyword) or image not in original:
            continue
        try:
            verdict = judge(unit := unit_on_card(image), options)
            if unit.strip(" ") and verdict.repair is not None:
                plan.header.set_at(index, verdict.repair)
                plan.record(
                    f"rewrote {keyword} {quoted(unit)} as {quoted(verdict.repair)}"
                )
            elif verdict.status not in ("standard", "repairable"):
                plan.remark(
                    f"left {keyword} {quoted(unit)}, "
                    f"which is {verdict.status}: {verdict.detail}"
                )
        except FitsError as error:
            plan.remark(f"left {keyword}: {error}")
