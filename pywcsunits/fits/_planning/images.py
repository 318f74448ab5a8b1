"""Chooses the images that a request converts, with their uncertainties."""

import re
from collections.abc import Mapping, Sequence

from ..._errors import UnitError
from ..._strings.verdict import reason_of
from .._format.fields import Field
from .._format.file import in_hdu
from .._format.header import FitsError
from .._meaning.companions import Companion, family_of, find_companions, nearest
from .._meaning.resolver import Resolved, Resolver
from .._meaning.roles import APART, DESCRIPTIONS, STD, VALUE_NAMES
from .companions import how_to_declare, plan_companion
from .plan import Plan
from .values import label, plan_values


def plan_images(
    resolver: Resolver,
    plans: Sequence[Plan],
    want: str,
    have: str | None,
    declared: Mapping[str, int],
) -> bool:
    """Return whether any image conforms."""
    images = [Field(plan.hdu) for plan in plans if plan.hdu.has_image]
    companions = find_companions(images, resolver.units.text, declared)
    values = [image for image in images if not _has_parent(companions.get(image))]
    overruled = _alike(resolver, values, companions) if have else set()
    converted: dict[Field, Resolved] = {}
    skipped: dict[Field, str] = {}

    def convert_alone(image: Field) -> None:
        plan, companion = plans[image.hdu.index], companions.get(image)
        if companion and companion.role == APART and companion.is_firm:
            plan.remark(f"left the image, which is a {DESCRIPTIONS[APART]}")
            return
        try:
            resolved = resolver.values(
                image, want, have * (image in overruled) if have else None
            )
            if companion and companion.role != APART:
                resolved = resolver.differences(resolved)
        except (UnitError, FitsError) as error:
            skipped[image] = reason_of(error)
            plan.refusals.append(error)
        else:
            with in_hdu(image.hdu.index):
                plan_values(resolver, plan, resolved)
            converted[image] = resolved

    for image in values:
        convert_alone(image)
    for image, companion in companions.items():
        if companion.parent is not None:
            parent, plan = converted.get(companion.parent), plans[image.hdu.index]
            with in_hdu(image.hdu.index):
                if not (
                    parent and plan_companion(resolver, plan, image, companion, parent)
                ):
                    convert_alone(image)
    _settle_the_rest(resolver, plans, skipped, converted)
    _keep_inherited_units(resolver, plans, images)
    return bool(converted)


def _has_parent(companion: Companion | None) -> bool:
    return companion is not None and companion.parent is not None


def _alike(
    resolver: Resolver, images: Sequence[Field], companions: Mapping[Field, Companion]
) -> set[Field]:
    """Return the file's main image, and those that share its missing or wrong unit."""
    candidates = [image for image in images if image not in companions] or images
    usual = [i for i in candidates if i.name.upper() in VALUE_NAMES.split()]
    if not candidates:
        return set()

    def kind(image: Field) -> str:
        name = re.sub(r"\d", "", image.name.upper())
        words = set(re.split(r"[\W_]", name)) & {*VALUE_NAMES.split(), ""}
        return resolver.units.text(image) or ("" if words else f"'{name}")

    main = kind((usual or candidates)[0])
    return {image for image in candidates if kind(image) == main}


def _settle_the_rest(
    resolver: Resolver,
    plans: Sequence[Plan],
    skipped: Mapping[Field, str],
    converted: Mapping[Field, Resolved],
) -> None:
    """Convert those whose unit shows them to be uncertainties, and name the others."""
    families: dict[object, list[Field]] = {}
    for image in converted:
        families.setdefault(family_of(image), []).append(image)
    shapes = {image.shape for image in converted}
    for image, reason in skipped.items():
        plan = plans[image.hdu.index]
        parent = nearest(image, families.get(family_of(image), []))
        role = parent and resolver.role_by_unit(image, converted[parent], STD)
        if parent and role and role != STD:
            companion = Companion(role, parent, is_firm=True)
            with in_hdu(image.hdu.index):
                plan_companion(resolver, plan, image, companion, converted[parent])
        elif image.name and image.shape in shapes and not resolver.units.text(image):
            plan.remark(f"skipped the image: {reason}. {how_to_declare([image])}")
        else:
            plan.remark(f"skipped the image: {reason}")


def _keep_inherited_units(
    resolver: Resolver, plans: Sequence[Plan], images: Sequence[Field]
) -> None:
    """An image that stays must not inherit the primary's new unit."""
    if plans[0].header.label("BUNIT") == plans[0].hdu.header.label("BUNIT"):
        return
    for image in images:
        plan = plans[image.hdu.index]
        if plan.header.get("INHERIT") is True and "BUNIT" not in plan.header:
            plan.header.set("BUNIT", "")
            label(resolver, plan, image, resolver.units.text(image))
            plan.record("wrote out the BUNIT that the image inherited")
