"""The facts that from_header finds, in plain dicts."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pywcsunits import Beam, MissingFactError, PhysicalConverter, UnitError, UnitWarning

C, REST = 299792458.0, 1420405751.768
HERTZ = 1.4e9 + 1e5 * np.arange(4)
SKY = {"CTYPE1": "RA---SIN", "CTYPE2": "DEC--SIN", "CDELT1": -1e-3, "CDELT2": 1e-3}
SHAPE = {"NAXIS": 3, "NAXIS1": 4, "NAXIS2": 4, "NAXIS3": 4, "CRPIX3": 1}
CUBE = {**SKY, **SHAPE, "BUNIT": "JY/BEAM", "BMAJ": 2e-3, "BMIN": 1e-3}
FREQ = {"CTYPE3": "FREQ", "CRVAL3": 1.4e9, "CDELT3": 1e5}
RADIO = {"CUNIT3": "m/s", "CRVAL3": 4306861.2417628, "CDELT3": -21106.1140541598}
OPTICAL = {"CUNIT3": "m/s", "CRVAL3": 4369636.0570475, "CDELT3": -21725.8638612177}
BEAM = Beam("2e-3 deg", "1e-3 deg")


def kelvins(hertz, beam=BEAM):
    converter = PhysicalConverter("Jy/beam", "K", at=(hertz, "Hz"), beam=beam)
    return converter.convert(np.ones(np.shape(hertz)))


def factors(header, want="K", shape=(4, 4, 4), **facts):
    converter = PhysicalConverter.from_header(header, want, **facts)
    return pickle.loads(pickle.dumps(converter)).convert(np.ones(shape))


@pytest.mark.parametrize(
    ("axis", "hertz"),
    [
        (FREQ, HERTZ),
        (
            {
                "CTYPE3": "FREQ-LSR",
                "CUNIT3": "GHz",
                "CRVAL3": 1.4,
                "CD3_3": 1e-4,
                "CD1_1": 1,
                "CD2_2": 1,
            },
            HERTZ,
        ),
        ({"CTYPE3": "VRAD", **RADIO, "RESTFRQ": REST}, HERTZ),
        ({"CTYPE3": "VELO-LSR", **RADIO, "RESTFREQ": REST, "VELREF": 257}, HERTZ),
        ({"CTYPE3": "VOPT-F2W", **OPTICAL, "RESTWAV": C / REST, "RESTFRQ": 0}, HERTZ),
        ({"CTYPE3": "FELO-HEL", **OPTICAL, "FREQ0": REST}, HERTZ),
        (
            {"CTYPE3": "VELO-HEL", **OPTICAL, "RESTFRQ": REST, "VELREF": 2},
            REST / (1 + (4369636.0570475 - 21725.8638612177 * np.arange(4)) / C),
        ),
        ({**FREQ, "CTYPE3": "FREQ-LOG"}, 1.4e9 * np.exp(np.arange(4) / 14000)),
        (
            {
                "CTYPE3": "LINEAR",
                "CUNIT3": "nm",
                "CRVAL3": 3,
                "CDELT3": 1,
                "DC-FLAG": 1,
            },
            C / 10.0 ** np.arange(-6, -2),
        ),
    ],
)
def test_each_channel_has_its_frequency(axis, hertz):
    assert_allclose(factors(CUBE | axis)[:, 1, 2], kelvins(hertz), rtol=1e-13)


def test_the_axis_may_be_any_or_have_one_pixel():
    first = {
        "CTYPE1": "FREQ",
        "CRVAL1": 1.4e9,
        "CDELT1": 1e5,
        "CRPIX1": 1,
        "CTYPE2": "",
    }
    assert_allclose(factors(CUBE | first)[0, 0], kelvins(HERTZ), rtol=1e-14)
    beyond = CUBE | FREQ | {"NAXIS": 2, "CRPIX3": 0, "RESTFRQ": 9e9}
    assert_allclose(factors(beyond, shape=(4, 4)), kelvins(1.4001e9), rtol=1e-14)
    squeezed = CUBE | FREQ | {"NAXIS": 4, "NAXIS4": 1, "CTYPE4": "STOKES"}
    assert_allclose(factors(squeezed)[:, 0, 0], kelvins(HERTZ), rtol=1e-14)


def test_an_argument_overrides_and_the_steps_name_keywords():
    steps = PhysicalConverter.from_header(CUBE | {"RESTFRQ": REST}, "K").steps
    assert ("(BMAJ, BMIN)" in steps[0], "(RESTFRQ)" in steps[1]) == (True, True)
    found = factors(CUBE | FREQ, at=(2 * HERTZ, "Hz"), beam="1 deg")
    assert_allclose(found[:, 0, 0], kelvins(2 * HERTZ, "1 deg"), rtol=1e-14)


def test_aips_velocities_without_velref_are_radio_with_a_warning():
    with pytest.warns(UnitWarning, match="radio"):
        found = factors(CUBE | {"CTYPE3": "VELO-LSR", **RADIO, "RESTFRQ": REST})
    assert_allclose(found[:, 0, 0], kelvins(HERTZ), rtol=1e-13)


def test_the_last_beam_of_the_history_counts():
    history = [
        f"AIPS   CLEAN BMAJ=  {x}.0000E-03 BMIN=  1.0000E-03 BPA= 0" for x in (9, 2)
    ]
    header = CUBE | FREQ | {"BMAJ": 0, "HISTORY": history}
    assert_allclose(factors(header)[:, 0, 0], kelvins(HERTZ), rtol=1e-14)


def test_a_beam_for_each_channel_and_polarisation():
    header = CUBE | FREQ | {"NAXIS": 4, "NAXIS4": 2, "CTYPE4": "STOKES"}
    chan, pol = np.array([[3, 2, 1, 0] * 2, [0] * 4 + [1] * 4])
    beams = {
        "BMAJ": 1.0 + chan + 10 * pol,
        "BMIN": np.ones(8),
        "CHAN": chan,
        "POL": pol,
    }
    expected = kelvins(HERTZ, "1 arcsec") / (1 + np.arange(4) + [[0], [10]])
    assert_allclose(
        factors(header, shape=(2, 4, 4, 4), beams=beams)[..., 0, 0], expected
    )
    with pytest.raises(ValueError, match="BEAMS table has CHAN"):
        factors(header | {"NAXIS3": 5}, beams=beams)


@pytest.mark.parametrize(
    ("cards", "doubt"),
    [
        ({"PIXAR_SR": 1e-12}, "PIXAR_SR"),
        ({"CTYPE2": "DEC--CAR", "CRPIX2": -2e4}, "projection"),
    ],
)
def test_doubts_about_the_pixel(cards, doubt):
    header = {**SKY, **SHAPE, "BUNIT": "Jy/sr"}
    with pytest.warns(UnitWarning, match=doubt):
        assert_allclose(factors(header | cards, "Jy/pixel"), np.radians(1e-3) ** 2)
    assert_allclose(factors({"BUNIT": "Jy/sr", "PIXAR_SR": 1e-12}, "Jy/pixel"), 1e-12)


def test_a_bare_jansky():
    header = {**SKY, **SHAPE, "BUNIT": "Jy"}
    with pytest.warns(UnitWarning, match="per pixel"):
        assert_allclose(factors(header, "Jy/deg2"), 1e6)
    with pytest.raises(UnitError, match="have="):
        factors(header | {"BMAJ": 1, "BMIN": 1}, "Jy/deg2")


def test_the_sensitivity_that_suits_the_unit():
    header = {"BUNIT": "electron", "PHOTFLAM": 2e-19, "PHOTFNU": 4e-7, "EXPTIME": 100}
    assert_allclose([factors(header, want, ()) for want in ("FLAM", "nJy")], [2e-21, 4])


@pytest.mark.parametrize(
    ("header", "want", "facts", "message"),
    [
        (CUBE, "K", ("at",), r"RESTFRQ.*--at"),
        (CUBE | {"CTYPE3": "VRAD", **RADIO}, "K", ("rest",), r"RESTFRQ.*--rest"),
        ({"BUNIT": "K", "RESTFRQ": REST}, "Jy/beam", ("beam",), r"BMAJ.*--beam"),
        ({"BUNIT": "adu", "MAGZERO": 25}, "mag", ("zero_point",), "MAGZERO"),
    ],
)
def test_a_missing_fact_names_its_keyword_and_flag(header, want, facts, message):
    with pytest.raises(MissingFactError, match=message) as caught:
        PhysicalConverter.from_header(header, want)
    assert caught.value.facts == facts


def test_a_conflict_matters_only_if_the_fact_is_needed():
    header = CUBE | {"RESTFRQ": REST, "RESTFREQ": 1.42e9}
    with pytest.raises(ValueError, match=r"RESTFRQ.*RESTFREQ.*disagree"):
        factors(header)
    assert_allclose(factors(header | FREQ)[:, 0, 0], kelvins(HERTZ), rtol=1e-14)
