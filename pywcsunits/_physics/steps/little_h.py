"""Units that hold the Hubble constant, as H0 = 100 h km/s/Mpc."""

from collections.abc import Iterator

from ..route import Context, Move, State


def reduce(state: State, context: Context) -> Iterator[State]:
    if "h" in state.dims:
        move = Move("little h", "H0 = 100 h km/s/Mpc", ("h",))
        yield state.after(move, state.dims.only("h"), dims=state.dims.without("h"))
