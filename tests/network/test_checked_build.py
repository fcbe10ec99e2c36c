"""That `make checked` really tests a build with checks."""

import os

import pytest

from flowray._formats.graph_starts import lines_in
from flowray._network.elements import Elements

pytestmark = pytest.mark.skipif(
    os.environ.get("FLOWRAY_CHECKED") != "1", reason="this is the normal build"
)


def test_a_bad_index_raises():
    with pytest.raises(IndexError):
        lines_in(b"ab", 0, 3)


def test_an_overflow_raises():
    heavy = Elements()
    heavy.load([(2**62, [0])])
    with pytest.raises(OverflowError):
        Elements().expand(heavy, heavy, 4)
