import pytest

pytest.importorskip("astropy")

from pywcsunits.fits._format import file as _file


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr(_file, "PIECE", 5_001)  # so that small files have many pieces
    return tmp_path / "in.fits"


@pytest.fixture
def target(tmp_path):
    return tmp_path / "out.fits"
