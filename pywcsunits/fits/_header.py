"""A header as its own card images, so that an edit leaves all other bytes alone.

astropy parses the cards. Its Header would repair or reformat some on the way out.
"""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from astropy.io import fits

from .._messages import quoted
from .._verdict import names_a_unit

CARD = 80
BLOCK = 2880
COMMENT_UNIT = re.compile(r"\[([^\]]*)\]")

_STRING = re.compile(r" *'((?:[^']|'')*)' *(?:/(.*))?", re.DOTALL)


class FitsError(ValueError):
    """A file is not FITS, is damaged, or cannot be converted as asked."""


def keyword_of(image: str) -> str:
    return image[:8].partition("=")[0].strip().upper()


def parse_card(image: str) -> tuple[Any, str]:
    """Return the value, None if it is undefined, and the comment."""
    if image[8:10] != "= " and not image.startswith("HIERARCH"):
        # astropy would warn of the misplaced "=", and take the rest for the value.
        image = "KEYWORD = " + image.partition("=")[2].strip(" ")
    if image.isascii() and image.isprintable() and "=" in image:
        with suppress(fits.VerifyError, ValueError):
            card = fits.Card.fromstring(image)
            value = None if card.value is fits.card.UNDEFINED else card.value
            return value, card.comment
    # A pasted µ or a tab is illegal, but leaves no doubt about the string.
    if match := _STRING.fullmatch(image.partition("=")[2]):
        return _decoded(match[1].replace("''", "'").rstrip(" ")), _decoded(
            (match[2] or "").strip(" ")
        )
    field, slash, comment = image.partition("/")
    if slash and "'" not in field:
        return parse_card(field.ljust(CARD))[0], _decoded(comment.strip(" "))
    raise FitsError(f"the card {quoted(keyword_of(image))} cannot be parsed")


def _decoded(text: str) -> str:
    """Take bytes that were read as Latin-1 for UTF-8, if they are that."""
    with suppress(UnicodeError):
        return text.encode("latin-1").decode()
    return text


class Header:
    def __init__(self, images: Iterable[str]) -> None:
        self.images: list[str] = []  # a card, with any CONTINUE cards after it
        for image in images:
            if self.images and image.startswith("CONTINUE"):
                self.images[-1] += image
            else:
                self.images.append(image)

    def copy(self) -> "Header":
        return Header(self.images)

    def __iter__(self) -> Iterator[str]:
        return map(keyword_of, self.images)

    keys = __iter__

    def __contains__(self, keyword: str) -> bool:
        return bool(self._places(keyword))

    def __getitem__(self, keyword: str) -> Any:
        return self.get(keyword)

    def _places(self, keyword: str) -> list[int]:
        size = len(keyword)
        return [
            index
            for index, image in enumerate(self.images)
            if image[:size].upper() == keyword and keyword_of(image) == keyword
        ]

    def get(self, keyword: str, default: Any = None) -> Any:
        values = [parse_card(self.images[index])[0] for index in self._places(keyword)]
        if any(value != values[0] for value in values):
            raise FitsError(f"{keyword} is given more than once, with different values")
        return values[0] if values and values[0] is not None else default

    def text(self, keyword: str) -> str:
        value = self.get(keyword, "")
        if not isinstance(value, str):
            raise FitsError(f"{keyword} must be a string, not {value!r}")
        return value.strip(" ")

    def label(self, keyword: str) -> str:
        """Return a string that is only a hint, or "" if it is missing or bad."""
        with suppress(FitsError):
            return self.text(keyword)
        return ""

    def number(self, keyword: str, default: float) -> float:
        value = self.get(keyword, default)
        if type(value) not in (int, float):
            raise FitsError(f"{keyword} must be a number, not {value!r}")
        return float(value)

    def holds_number(self, keyword: str) -> bool:
        with suppress(FitsError):
            return type(self.get(keyword)) in (int, float)
        return False

    def count(self, keyword: str, default: int | None = None) -> int:
        value = self.get(keyword, default)
        if type(value) is not int or value < 0:
            raise FitsError(f"{keyword} must be a whole number, not {value!r}")
        return value

    def set(self, keyword: str, value: str | float, unit: str | None = None) -> None:
        """Set a value, and put `unit` in the place of a [unit] in its comment."""
        places = self._places(keyword)
        for index in places:
            self.set_at(index, value, unit)
        if not places:
            self.insert(len(self.images), keyword, value)

    def insert(self, index: int, keyword: str, value: str | float) -> None:
        self.images.insert(index, _write_card(keyword, value, ""))

    def set_at(self, index: int, value: str | float, unit: str | None = None) -> None:
        comment = parse_card(self.images[index])[1]
        old = COMMENT_UNIT.match(comment)
        if unit is not None and old and names_a_unit(old[1]):
            comment = f"[{unit}]{comment[old.end() :]}"
        keyword = keyword_of(self.images[index])
        self.images[index] = _write_card(keyword, value, comment)
        # The checksums are set last, when the header must not grow.
        if _in_ascii(comment) not in self.images[index] and not keyword.endswith("SUM"):
            self.add_text("COMMENT", f"{keyword}: {comment}")

    def remove(self, pattern: str) -> None:
        self.images = [
            image
            for image in self.images
            if not re.fullmatch(pattern, keyword_of(image))
        ]

    def discard(self, *keywords: str) -> None:
        self.remove("|".join(map(re.escape, keywords)))

    def add_text(self, keyword: str, text: str) -> None:
        lines = textwrap.wrap(
            _in_ascii(text), CARD - 8, subsequent_indent="  ", break_on_hyphens=False
        )
        self.images += [f"{keyword:8}{line}".ljust(CARD) for line in lines]

    def to_bytes(self) -> bytes:
        data = ("".join(self.images) + "END").encode("latin-1")
        return data.ljust(padded(len(data)))


def padded(size: int) -> int:
    return -(-size // BLOCK) * BLOCK


def _in_ascii(text: str) -> str:
    return re.sub(
        "[^ -~]", lambda match: match[0].encode("unicode_escape").decode(), text
    )


def _write_card(keyword: str, value: str | float, comment: str) -> str:
    if isinstance(value, str):
        field = "'" + _in_ascii(value).replace("'", "''").ljust(8) + "'"
    elif math.isfinite(value):
        # astropy would cut a float to 20 characters, and lose its last digits.
        field = re.sub(r"^(-?\d+)E", r"\1.0E", repr(value).upper()).rjust(20)
    else:
        raise FitsError(f"{keyword} would become {value}")
    if len(keyword) > 8 or len(field) > CARD - 10:
        raise FitsError(f"{keyword} = {field} does not fit on a card")
    image = (
        f"{keyword:8}= {field:20} / {_in_ascii(comment)}"
        if comment
        else f"{keyword:8}= {field}"
    )
    if len(image) > CARD:  # give the comment all the room there is
        image = f"{keyword:8}= {field.strip()} / {_in_ascii(comment)}"
    return image[:CARD].ljust(CARD)
