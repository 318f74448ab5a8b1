"""Plans the standard spelling of the units that a header holds."""

from ..._strings.messages import quoted
from ..._strings.options import Options
from ..._strings.verdict import judge
from .._check import holds_unit, unit_on_card
from .._format.header import FitsError, Header, keyword_of
from .._meaning.cds import is_from_cds
from .plan import Plan


def plan_repairs(plan: Plan, primary: Header, options: Options) -> None:
    # A unit that we have just written is settled.
    original = set(plan.hdu.header.images)
    from_cds = is_from_cds(plan.hdu.header, primary)
    for index, image in enumerate(list(plan.header.images)):
        keyword = keyword_of(image)
        if not holds_unit(keyword) or image not in original:
            continue
        try:
            verdict = judge(unit := unit_on_card(image), options, from_cds)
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
