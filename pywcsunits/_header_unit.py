"""The text that a header gets for a converter's target."""

from ._core import UnitConverter
from ._errors import UnitError
from ._options import Options
from ._reading.candidates import find_candidates
from ._standardize import NoStandardFormError, write_standard


def header_unit(converter: UnitConverter) -> str:
    """Return the converter's target in the form that is best to store."""
    options = Options(0, lenient=True, aliases={})
    try:
        reading = find_candidates(converter.want, options).require_standard()
        return write_standard(converter.want, reading, options)
    except (UnitError, NoStandardFormError):
        return converter.want
