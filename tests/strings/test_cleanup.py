import random

import pytest
from support import read_rows

from pywcsunits._strings.reading import cleanup
from pywcsunits._strings.reading.text import Text

GATED = [
    name for name, x in vars(cleanup).items() if isinstance(x, cleanup.Rules) and x.gate
]
WORDS = r"""
kilo arc sec of light year solar mass electron volt data numbers astronomical unit per
cent deg celsius Jy / B e k W m km s mu micro mm Hg decimal hour D AB mag K _CMB
square sq cubic squared cubed x X 10 1 1. 2 - + ^ ** ( ) . _ ⁻ log ln dex $ { } ~ \ "
Angstrom ngstrom \mu C c ms
"""
PIECES = WORDS.split()


@pytest.mark.parametrize("name", GATED)
def test_a_gate_keeps_no_string_from_a_rule_that_matches_it(name):
    rules, choose = getattr(cleanup, name), random.Random(1).choices
    texts = [row["string"] for row in read_rows("header-strings.jsonl")]
    texts += ["".join(choose([*PIECES, *" " * 12], k=n % 5 + 2)) for n in range(30_000)]
    shut_out = [text for text in texts if not rules.that_may_match(Text.of(text))]
    assert len(shut_out) > 1000
    assert not [t for t in shut_out if any(p.search(t) for p, _ in rules.each)]
