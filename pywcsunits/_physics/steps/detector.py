"""Counts, electrons, their rates, and the flux density that gives them."""

from collections.abc import Iterator

from ..powers import ONE, Powers
from ..quantity import ANGULAR, Radiation
from ..route import Context, Move, State

_GAIN = Move("detector", "electrons = gain counts", ("gain",))
_EXPOSURE = Move("detector", "rate = total/exposure", ("exposure",))
_SENSITIVITY = Move(
    "detector", "F = sensitivity rate", ("sensitivity",), is_one_sided=True
)
_RATES = (Powers(count=1, s=-1), Powers(electron=1, s=-1))


def is_detected(dims: Powers) -> bool:
    dims = dims.without(*ANGULAR)
    return dims in _RATES or dims * Powers(s=-1) in _RATES


def reduce(state: State, context: Context) -> Iterator[State]:
    timed = [state]
    if state.dims["count"] + state.dims["electron"] == 1 and not state.dims["s"]:
        rate = state.dims * Powers(s=-1)
        timed.append(state.after(_EXPOSURE, Powers(exposure=-1), dims=rate))
        yield timed[-1]
    for each in timed:
        if n := each.dims["count"]:
            dims = each.dims * Powers(count=-n, electron=n)
            yield each.after(_GAIN, Powers(gain=n), dims=dims)
        # A sensitivity is for the unit as it is written, so no gain comes before it.
        if each.dims in _RATES and context.rider["m"] >= 0 and not each.scale:
            yield from _as_flux(each, context)


def _as_flux(rate: State, context: Context) -> Iterator[State]:
    unit = context.fact_units.get("sensitivity")
    # Until it is given, any kind would do.
    meanings = [unit.radiation] if unit else [Radiation(), Radiation(per="wavelength")]
    own_angle = unit.dims.only(*ANGULAR) if unit else ONE
    for radiation in meanings:
        yield rate.after(
            _SENSITIVITY,
            Powers(sensitivity=1),
            dims=ONE,
            radiation=radiation,
            # An intensity for each count is for the counts in one pixel.
            angular=rate.angular.without("pixel") * own_angle
            if own_angle
            else rate.angular,
        )
