"""A flux density times a velocity, which is the flux of a line."""

from collections.abc import Iterator

from ..powers import Powers
from ..route import Context, Move, State

_MOVE = Move("line flux", "df = f dv/c", ("at",))


def reduce(state: State, context: Context) -> Iterator[State]:
    radiation = state.radiation
    if radiation and radiation.times_velocity and radiation.per == "frequency":
        flux = radiation._replace(per="line", times_velocity=False)
        yield state.after(_MOVE, Powers(at=1, c=-1), radiation=flux)
