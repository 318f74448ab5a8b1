"""Plans what happens to an uncertainty or a mask when its values are converted."""

from collections.abc import Sequence

from ..._strings.messages import quoted
from .._format.fields import Field
from .._meaning.companions import Companion
from .._meaning.resolver import Resolved, Resolver
from .._meaning.roles import APART, DESCRIPTIONS
from .plan import Plan
from .values import plan_values


def plan_companion(
    resolver: Resolver, plan: Plan, field: Field, companion: Companion, values: Resolved
) -> bool:
    """Return False if its unit shows that it has nothing to do with the values."""
    role, parent = resolver.role(field, companion, values), values.field
    if role == APART:
        if not field.column:
            plan.remark(f"left the image, which is a {DESCRIPTIONS[APART]}")
        return True
    resolved = resolver.uncertainty(field, role, values)
    if resolved is not None:
        owner = quoted(parent.name) if parent.column else f"HDU {parent.hdu.index}"
        plan_values(resolver, plan, resolved, f", the {DESCRIPTIONS[role]} of {owner},")
    return resolved is not None


def how_to_declare(fields: Sequence[Field]) -> str:
    which = quoted(fields[0].name) if len(fields) == 1 else "one"
    shown = which[1:-1] if len(fields) == 1 else "NAME"
    return (
        f"If {which} is an uncertainty, declare it with "
        f"--companion {shown}=std|variance|ivar (companions=)"
    )
