"""The constants of the steps, in SI units, and the product of some of them."""

from collections.abc import Iterable
from decimal import Context, Decimal, localcontext

from .._errors import LIMIT_EXCEEDED
from .._strings.messages import unit_error
from .powers import Exponent, Powers

_EXACT = Context(prec=40, traps=[])
# Well inside float64, so that a product with facts keeps all its digits.
_SMALLEST, _LARGEST = 1e-200, 1e200
_PI = Decimal("3.141592653589793238462643383279502884197")

with localcontext(_EXACT):
    CONSTANTS = {
        # These three define the SI since 2019.
        "c": Decimal(299792458),
        "planck": Decimal("6.62607015e-34"),
        "boltzmann": Decimal("1.380649e-23"),
        "two": Decimal(2),
        "sphere": 4 * _PI,
        # The flux densities of magnitude 0: Oke & Gunn 1983, and HST's STMAG.
        "ab_zero": Decimal(10) ** Decimal("-19.44") * Decimal("1e-3"),
        "st_zero": Decimal(10) ** Decimal("-8.44") * Decimal("1e7"),
    }

C, PLANCK, BOLTZMANN = (float(CONSTANTS[name]) for name in ("c", "planck", "boltzmann"))
T_CMB = 2.7255  # kelvin; Fixsen 2009


def multiply(factors: Iterable[tuple[float | Decimal, Exponent]]) -> float:
    """Return a product of powers, rounded once."""
    with localcontext(_EXACT):
        product = Decimal(1)
        for base, n in factors:
            # str recovers the power of ten that a float only approximates.
            product *= Decimal(str(base)) ** (Decimal(n.numerator) / n.denominator)
    result = float(product)
    if not _SMALLEST <= result <= _LARGEST:
        reason = (
            "in a physical conversion, each factor and each unit's size in SI "
            f"must lie between {_SMALLEST:g} and {_LARGEST:g}"
        )
        raise unit_error(LIMIT_EXCEEDED, reason, "")
    return result


def fold(factor: Powers, times: float = 1, over: float = 1) -> float:
    """Return times / over * the constants of a factor."""
    named = [(CONSTANTS[name], n) for name, n in factor.items() if name in CONSTANTS]
    return multiply([(times, 1), (over, -1), *named])
