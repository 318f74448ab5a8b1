import io
import signal

import pytest

from pywcsunits._cli import _exiting_on_signals
from pywcsunits._cli.numbers import read_batches


def numbers(text):
    return [x for batch in read_batches(io.BytesIO(text.encode())) for x in batch]


@pytest.mark.parametrize("title", ["distance", '"v (km/s)"', "# S1400", "infall", "λ"])
def test_a_title_is_skipped_and_named(title, capsys):
    assert numbers(f"\n{title}\n1\n2\n") == [1, 2]
    assert title in capsys.readouterr().err


@pytest.mark.parametrize(
    "start", ["1,234", "1.2.3", "O.5", "12km", "N/A", "--", "a\nb"]
)
def test_a_faulty_first_number_is_no_title(start):
    with pytest.raises(ValueError, match="line"):
        numbers(f"{start}\n1\n")


def test_a_title_needs_numbers_below_it():
    with pytest.raises(ValueError, match="not a number"):
        numbers("two\n")


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="there is no SIGHUP")
def test_a_hangup_unwinds_unless_it_is_ignored():
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with _exiting_on_signals():
            assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
        signal.signal(signal.SIGHUP, lambda *_: None)
        with pytest.raises(SystemExit, match="129"), _exiting_on_signals():
            signal.raise_signal(signal.SIGHUP)
    finally:
        signal.signal(signal.SIGHUP, previous)
