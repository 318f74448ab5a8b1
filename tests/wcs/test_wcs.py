import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import REAL_FILES, needs_real_files

from pywcsunits import UnitWarning, convert
from pywcsunits.frame import Axis, Frame
from pywcsunits.wcs import LinearWCS, NonlinearAxisError

read = LinearWCS.from_header
C = 299792458.0


def cards(key="", **lists):
    return {
        f"{name}{i + 1}{key}": v
        for name, values in lists.items()
        for i, v in enumerate(values)
    }


def pixels_for(wcs):
    return np.random.default_rng(11).uniform(-50, 3000, (40, wcs.naxes))


def rest_frame(key=""):
    return cards(
        key,
        CTYPE=["X", "Y", "TIME"],
        CUNIT=["km", "km", "us"],
        CRPIX=[1024.5, 1024.5, 64.5],
        CRVAL=[0.0] * 3,
        CDELT=[3.0, 3.0, 10.0],
    )


@pytest.mark.parametrize("gamma_in_cdelt", [False, True])
def test_the_moving_observer_of_paper_i(gamma_in_cdelt):
    v, sigma, gamma = 0.6 * C, 3e8, 1.25
    g = 1 if gamma_in_cdelt else gamma
    header = {"NAXIS": 3, "WCSNAME": "Rest frame", "WCSNAMEV": "Moving frame"}
    header |= rest_frame() | rest_frame("V")
    header |= {
        "PC1_1V": g,
        "PC1_3V": -g * v / sigma,
        "PC3_1V": -g * sigma * v / C**2,
        "PC3_3V": g,
    }
    header |= {"CDELT1V": 3 * gamma / g, "CDELT3V": 10 * gamma / g}
    rest, moving = read(header), read(header, "V")
    assert (rest.name, moving.frame.title) == ("Rest frame", "Moving frame")
    assert rest.pixel_to_world([1, 1, 1], origin=1).tolist() == [-3070.5, -3070.5, -635]

    si, pixels = {0: "m", 1: "m", 2: "s"}, pixels_for(rest)
    x, y, t = rest.with_units(si).pixel_to_world(pixels).T
    lorentz = np.stack([gamma * (x - v * t), y, gamma * (t - v * x / C**2)], axis=-1)
    assert_allclose(moving.with_units(si).pixel_to_world(pixels), lorentz, rtol=1e-12)
    assert_allclose(moving.with_units(si).world_to_pixel(lorentz), pixels, atol=1e-10)


def test_defaults_make_the_world_value_the_pixel_number():
    wcs = read({"NAXIS": 2})
    assert wcs.pixel_to_world([[[0, 4]]]).tolist() == [[[1, 5]]]
    assert wcs.pixel_to_world(np.empty((0, 2))).shape == (0, 2)
    assert (wcs.ctype, wcs.cunit, wcs.crder) == (("", ""), ("", ""), (0, 0))
    assert pickle.loads(pickle.dumps(wcs)) == wcs


@pytest.mark.parametrize(
    ("header", "naxes"),
    [
        ({"NAXIS": 2, "CRVAL4": 1}, 4),
        ({"NAXIS": 2, "WCSAXES": 3}, 3),
        ({"NAXIS": 3, "WCSAXES": 2}, 2),
        ({"pc1_3": 1}, 3),
        ({"NAXIS": 1, "PV1_9": 1, "CRVAL4A": 1}, 1),
    ],
)
def test_the_number_of_axes(header, naxes):
    assert read(header).naxes == naxes


@pytest.mark.parametrize(
    ("header", "matrix"),
    [
        ({"PC1_2": 3, "CDELT1": 2}, [[2, 6], [0, 1]]),
        ({"PC001002": 3, "CDELT1": "2.0"}, [[2, 6], [0, 1]]),
        ({"CD1_2": 3, "CD2_1": 1e-30, "CDELT1": 0, "CROTA2": 9}, [[0, 3], [1e-30, 0]]),
        ({"CROTA2": 90, "CDELT1": 2, "CDELT2": 5}, [[0, -5], [2, 0]]),
        ({"CROTA1": 90, "CTYPE1": "DEC--TAN", "CTYPE2": "RA---TAN"}, [[0, 1], [-1, 0]]),
        ({"CROTA2": 90, "PC1_1": 1}, [[1, 0], [0, 1]]),
    ],
)
def test_the_forms_of_the_matrix(header, matrix):
    assert_allclose(read({"NAXIS": 2, **header}).matrix, matrix, atol=1e-15)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ({"PC1_1": 1, "CD2_2": 1}, "both PC1_1 and CD2_2"),
        ({"CD1_1": 1}, "every CD2_j is zero"),
        ({"PC1_2": 2, "PC2_1": 0.5}, "PC matrix is singular"),
        ({"CDELT2": 0}, "CDELT2 is zero"),
        ({"CROTA1": 5}, "CROTA1"),
        ({"CRVAL1": "north"}, "CRVAL1 must be a finite number"),
        ({"CRVAL1": True}, "CRVAL1 must be a finite number"),
        ({"CTYPE1": 3}, "CTYPE1 must be a string"),
        ({"PC1_2": 1, "PC001002": 2}, "disagree"),
        ({"NAXIS": 0}, "0 axes"),
        ({"WCSAXES": 10**6}, "1 to 99"),
        ({"XTENSION": "BINTABLE"}, "column="),
    ],
)
def test_a_faulty_header_is_refused(header, message):
    with pytest.raises(ValueError, match=message):
        read({"NAXIS": 2, **header})


def test_bad_arguments_are_named():
    wcs = read(rest_frame() | rest_frame("B"))
    for call, message in [
        (lambda: read(rest_frame("B"), "A"), "no coordinate description 'A', only 'B'"),
        (lambda: read({}, "ab"), "key"),
        (lambda: read("file.fits"), "header"),
        (lambda: wcs.pixel_to_world([1, 2]), r"pixels must have shape \(..., 3\)"),
        (lambda: wcs.world_to_pixel([1, 2, 3], 2), "origin"),
        (lambda: wcs.with_units({3: "m"}), "axis 3"),
        (lambda: wcs.with_units({2: "m"}), "on axis 2"),
        (lambda: wcs.with_units({0: "m2"}, nonlinear=True), "not linear"),
        (lambda: wcs.with_units({0: "10**-305 m"}), "overflow"),
        (lambda: read({"NAXIS": 1}).with_units({0: "m"}), "no CUNIT"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()


def test_a_missing_coordinate_stays_on_its_own_axes():
    wcs = read(rest_frame() | {"PC1_2": 0.5})
    assert_array_equal(
        np.isnan(wcs.pixel_to_world([0, np.nan, 0])), [True, True, False]
    )


@pytest.mark.parametrize(
    "matrix",
    [
        {"CROTA2": 30},
        {"PC1_2": 0.3, "PC3_1": -2},
        {"CD1_1": 2, "CD1_2": 1, "CD2_2": 3, "CD3_3": 4},
    ],
)
def test_other_units_move_no_pixel(matrix):
    header = (
        rest_frame() | matrix | cards(CRVAL=[5, 6, 7], CRDER=[0.5], CSYER=[0, 0, 2])
    )
    header |= {"PV2_1": 4.5, "PS1_0": "note"}
    old = read(header)
    new = read(old.with_units({0: "metres", 2: "ms"}).to_header("A"), "A")
    assert (new.cunit, new.crder, new.csyer) == (
        ("m", "km", "ms"),
        (500, 0, 0),
        (0, 0, 0.002),
    )
    assert (new.pv, new.ps) == (((1, 1, 4.5),), ((0, 0, "note"),))
    pixels = pixels_for(old)
    assert_allclose(
        new.pixel_to_world(pixels),
        old.pixel_to_world(pixels) * [1e3, 1, 1e-3],
        rtol=1e-13,
    )
    assert read(old.to_header()) == old
    assert next(iter(old.to_header())) == "WCSAXES"


def test_a_logarithmic_unit_shifts_the_reference_value():
    wcs = read(cards(CUNIT=["log(nm)"], CRVAL=[2], CDELT=[0.5])).with_units(
        {0: "log(Angstrom)"}
    )
    assert (wcs.crval, wcs.cdelt) == ((3,), (0.5,))


CUBE = cards(
    CTYPE=["RA---SIN", "DEC--SIN", "VRAD", "STOKES"],
    CDELT=[-0.5, 0.5, 250, -1],
    CRVAL=[10, 20, 1000, 0],
)


def test_a_radio_cube():
    wcs = read(CUBE)
    assert wcs.linear == (False, False, True, True)
    assert wcs.intermediate([1, 1, 1, 1]).tolist() == [-1, 1, 500, -2]
    assert wcs.pixel_to_world([1, 1, 1, 1], axes=[2, 3]).tolist() == [1500, -2]
    assert wcs.value_names(3, [[-1, -2]]) == [["RR", "LL"]]
    with pytest.warns(UnitWarning, match="no CUNIT; taking m/s") as caught:
        velocity = wcs.sub([2]).with_units({0: "km/s"})
    assert caught[0].filename == __file__
    assert velocity.world_to_pixel([1.5]).tolist() == [1]
    assert velocity.frame.mapping_to(Frame([Axis(unit="m/s")], active_units=True))(
        [2]
    ) == [2000]
    for method in wcs.pixel_to_world, wcs.world_to_pixel:
        with pytest.raises(
            NonlinearAxisError, match=r"'RA---SIN'.*astropy\.wcs.*\[2, 3\]"
        ):
            method([1, 1, 1, 1])
    with pytest.raises(ValueError, match="not separable"):
        read(CUBE | {"PC3_1": 0.1}).sub([2])


def test_names_of_conventional_values():
    wcs = read(cards(CTYPE=["COMPLEX", "STOKES", "FREQ"]))
    assert wcs.value_names(0, [1, 2, 3]) == ["real", "imaginary", "weight"]
    assert wcs.value_names(1, 4.0) == "V"
    for axis, value in [(1, 1.5), (1, 0), (1, np.nan), (2, 1)]:
        with pytest.raises(ValueError, match="STOKES"):
            wcs.value_names(axis, value)


@pytest.mark.parametrize(
    ("header", "linear"),
    [
        *[
            ({"CTYPE1": c}, False)
            for c in [
                "WAVE-LOG",
                "TIME-TAB",
                "VOPT-F2W",
                "RA---TAN-SIP",
                "ra--tan",
                "FELO-HEL",
                "AWAV-GRA",
            ]
        ],
        *[
            ({"CTYPE1": c}, True)
            for c in ["ABCD-XYZ", "VELO-LSR", "RA", "LINEAR", "OFFSET-ARC"]
        ],
        ({"A_ORDER": 2}, False),
        ({"DC-FLAG": 1, "CUNIT1": "Angstrom"}, False),
        ({"DC-FLAG": 1, "CUNIT1": "log(Angstrom)"}, True),
        ({"CPDIS1": "Lookup"}, False),
        ({"CQDIS1": "Polynomial"}, False),
        ({"CPDIS1A": "Lookup"}, True),
    ],
)
def test_which_axes_are_linear(header, linear):
    assert read({"NAXIS": 1, **header}).linear == (linear,)


def test_a_distortion_is_never_dropped():
    wcs = read({"CUNIT1": "m", "CQDIS1": "Polynomial"})
    for call in wcs.to_header, lambda: wcs.with_units({0: "km"}):
        with pytest.raises(ValueError, match="distortion"):
            call()


def test_a_table_look_up_keeps_its_unit():
    with pytest.raises(ValueError, match="table"):
        read(cards(CTYPE=["WAVE-TAB"], CUNIT=["nm"])).with_units({0: "m"})


IMAGE = {
    "WCSNAME": "lab", "CTYPE1": "X", "CUNIT1": "mm", "CRVAL1": 5.0, "CDELT2": 2.0,
    "CRPIX2": 3.0, "PC1_2": 0.5, "PV2_1": 7.0, "PS1_0": "a",
    "CRDER1": 0.1, "CSYER2": 0.2,
}  # fmt: skip


@pytest.mark.parametrize(
    ("names", "options"),
    [
        ("TWCS4 TCTYP4 TCUNI4 TCRVL4 TCDLT9 TCRPX9 TP4_9 TV9_1 TS4_0 TCRD4 TCSY9", {}),
        (
            "TWCS9B TCTY9B TCUN9B TCRV9B TCDE4B TCRP4B TP9_4B "
            "TV4_1B TS9_0B TCRD9B TCSY4B",
            {"key": "B", "columns": ["detx", 4]},
        ),
        (
            "WCSN9 1CTYP9 1CUNI9 1CRVL9 2CDLT9 2CRPX9 12PC9 2V9_1 1S9_0 1CRD9 2CSY9",
            {"column": "DETX"},
        ),
        (
            "WCSN12B 1CTY12B 1CUN12B 1CRV12B 2CDE12B 2CRP12B 12PC12B "
            "2V12_1B 1S12_0B 1CRD12B 2CSY12B",
            {"key": "B", "column": 12},
        ),
    ],
)
def test_table_keywords_mean_what_image_keywords_do(names, options):
    header = {"XTENSION": "BINTABLE", "NAXIS": 2, "TTYPE9": "DETX"}
    header |= dict(zip(names.split(), IMAGE.values(), strict=True))
    assert read(header, **options).to_header(" ") == read(IMAGE).to_header()


def test_the_other_matrices_of_tables():
    assert read({"TC1_1": 2, "TC2_1": 3, "TC2_2": 4}).cd == ((2, 0), (3, 4))
    assert read({"11CD5": 2, "WCAX5": 1}, column=5).cd == ((2,),)
    assert (
        read({"TCROT2": 30, "TCRVL1": 0}).pc
        == read({"2CROT7": 30}, column=7).pc
        == read({"CROTA2": 30}).pc
    )
    assert read({"1CRVL5": 0, "TDIM5": "(2,3,4)"}, column=5).naxes == 3
    with pytest.raises(ValueError, match="ties column 1 to column 2"):
        read({"TP1_2": 1, "TCRVL2": 0}, columns=[1])


def test_the_greenbank_convention_and_cross_references():
    header = {
        "1CDE12B": 2.0,
        "WCST12B": "XREF1",
        "TTYPE1": "1CRP12B",
        "TTYPE2": "1V12_XB",
        "TTYPE3": "WCSX13A",
    }
    table = np.array(
        [(10, [1, 2], "XREF1"), (20, [3, 4], "xref1")],
        [("1CRP12B", "f4"), ("1V12_XB", "f8", 2), ("WCSX13A", "S8")],
    )
    assert read(header, "B", column=12, row=table[1]).crpix == (20,)
    sky = read(header, "A", column=13, row=table[0])
    assert (sky.crpix, sky.cdelt, sky.pv) == ((10,), (2,), ((0, 0, 1), (0, 1, 2)))
    for options, extra, message in [
        ({"row": table[1]}, {}, "'xref1', which 0 WCST"),
        ({}, {}, "a row must be given"),
        ({"row": table[0]}, {"1CRV13A": 1}, "may not be combined"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(header | extra, "A", column=13, **options)


def test_headers_of_astropy_and_fitsio():
    fits, fitsio = pytest.importorskip("astropy.io.fits"), pytest.importorskip("fitsio")
    header = fits.Header(IMAGE)
    header.append(fits.Card.fromstring("BROKEN  = 1.2.3 oops"))
    assert read(header) == read(fitsio.FITSHDR(IMAGE)) == read(IMAGE)
    header.append(("CRVAL1", 6.0))
    with pytest.raises(ValueError, match="disagree"):
        read(header)


def real_headers():
    from astropy.io import fits

    yield (
        "mopra",
        fits.Header.fromfile(
            REAL_FILES / "mopra_alt_wcs.hdr", endcard=False, padding=False
        ),
    )
    yield "sdo", fits.Header.fromtextfile(REAL_FILES / "sdo_hmi_synoptic.header")
    for path in sorted(REAL_FILES.glob("*.fits")):
        with fits.open(path) as hdus:
            yield from (
                (path.name, hdu.header) for hdu in hdus if "CTYPE1" in hdu.header
            )


@needs_real_files
def test_real_headers_agree_with_astropy():
    astropy_wcs = pytest.importorskip("astropy.wcs")
    compared = 0
    warnings.simplefilter("ignore")
    for name, header in real_headers():
        if name.startswith("iris"):
            with pytest.raises(ValueError, match="CDELT3 is zero"):
                read(header)
            header["CDELT3"] = 1.0
        if name == "sdo":  # astropy refuses its 'Sine Latitude'
            header["CUNIT1"] = header["CUNIT2"] = "deg"
        if header.get("CUNIT3") == "M/S":  # and takes this for siemens
            header["CUNIT3"] = "m/s"
        for key in [k[6:] or " " for k in header if k.startswith("CTYPE1")]:
            ours, theirs = read(header, key), astropy_wcs.WCS(header, key=key).wcs
            pixels = ours.crpix + pixels_for(ours) / 30  # within every projection
            expected = theirs.p2s(pixels + 1, 1)
            to_theirs = [  # astropy.wcs turns every axis into SI or degrees
                convert(1, a, str(b), dialect="lenient") if a else 1
                for a, b in zip(ours.cunit, theirs.cunit, strict=True)
            ]
            axes = np.flatnonzero(ours.linear)
            assert_allclose(
                ours.intermediate(pixels) * to_theirs,
                expected["imgcrd"],
                rtol=1e-9,
                err_msg=name,
            )
            world = ours.pixel_to_world(pixels, axes=axes) * np.array(to_theirs)[axes]
            assert_allclose(world, expected["world"][:, axes], rtol=1e-12, err_msg=name)
            compared += len(axes)
    assert compared > 50


@needs_real_files
def test_a_real_pixel_list():
    fits = pytest.importorskip("astropy.io.fits")
    header = fits.getheader(REAL_FILES / "chandra_events.fits", 1)
    chip = read(header, columns=["chipx", "chipy"])
    assert_allclose(
        chip.pixel_to_world([1000.5, 0.5], origin=1), [23.987, 0], rtol=1e-15
    )
    assert read(header).linear == (True, True, False, False, False, False)
