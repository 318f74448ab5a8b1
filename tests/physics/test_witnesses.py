"""astropy and specutils agree, where they have the step."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pywcsunits import PhysicalConverter

u = pytest.importorskip("astropy.units")
X = np.random.default_rng(2).uniform(1, 2, 20)
AT, AREA = 150 * u.GHz, 2 * u.arcsec**2
FACTS = {"at": AT, "rest": AT / 100, "beam": AREA, "assume": ["thermal", "parallax"]}


@pytest.mark.parametrize(
    ("have", "want", "theirs", "physics"),
    [
        ("Jy/beam", "K", "K", u.brightness_temperature(AT, AREA)),
        ("MJy/sr", "K_CMB", "K", u.thermodynamic_temperature(AT, 2.7255 * u.K)),
        ("Jy/beam", "Jy/sr", "Jy/sr", u.beam_angular_area(AREA)),
        ("Jy", "photon/s/cm2/Angstrom", "ph/(s cm2 Angstrom)", u.spectral_density(AT)),
        ("Jy", "STmag", u.STmag, u.spectral_density(AT)),
        ("um", "eV", "eV", u.spectral()),
        ("GHz", "km/s (radio)", "km/s", u.doppler_radio(AT / 100)),
        ("GHz", "km/s (optical)", "km/s", u.doppler_optical(AT / 100)),
        ("GHz", "km/s (relativistic)", "km/s", u.doppler_relativistic(AT / 100)),
        ("keV", "K", "K", u.temperature_energy()),
        ("mas", "pc", "pc", u.parallax()),
    ],
)
def test_astropy(have, want, theirs, physics):
    expected = u.Unit(have).to(theirs, X, physics)
    assert_allclose(
        PhysicalConverter(have, want, **FACTS).convert(X), expected, rtol=1e-12
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", ["Morton2000", "Edlen1953", "Ciddor1996"])
def test_specutils(method):
    vac_to_air = pytest.importorskip("specutils.utils.wcs_utils").vac_to_air
    converter = PhysicalConverter("um", "um (air)", refraction=method.lower())
    assert_allclose(
        converter.convert(X), vac_to_air(X * u.um, method).value, rtol=1e-14
    )
