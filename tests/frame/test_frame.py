"""The examples of chapter 7 of the AST manual (SUN/211), and AST itself."""

import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pywcsunits import IncompatibleUnitsError
from pywcsunits.frame import Axis, Frame

NAN = np.nan
PLANE, SPACE = Frame(2), Frame(3)


def line(unit, **options):
    return Frame([Axis(unit=unit)], **options)


def test_defaults():
    assert (PLANE.naxes, PLANE.title, PLANE.domain) == (2, "2-d coordinate system", "")
    assert (PLANE.digits, PLANE.active_units, PLANE.system) == (7, False, "Cartesian")
    assert (PLANE.epoch, PLANE.obs_lon, PLANE.obs_lat) == (2000, 0, 0)
    assert PLANE.axes[1] == Axis(
        label="Axis 2", symbol="x2", unit="", format="%1.7G", digits=7, direction=True
    )


def test_attributes():
    frame = Frame(
        [
            Axis(label="Offset from centre of field", unit="mm"),
            Axis(label="Transmission coefficient", unit="%"),
        ],
        domain=" ccd\tChip ",
    )
    assert (frame.axes[1].label, frame.axes[1].unit) == (
        "Transmission coefficient",
        "%",
    )
    assert (frame.domain, frame.axes[0].symbol) == ("CCDCHIP", "CCDCHIP1")
    assert frame.replace(digits=3).axes[0].format == "%1.3G"


def test_a_frame_is_a_value():
    assert {PLANE, pickle.loads(pickle.dumps(PLANE))} == {Frame(2)}
    assert PLANE.replace(title="other") != PLANE
    for target, name in [(PLANE, "title"), (PLANE.axes[0], "unit")]:
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(target, name, "x")


@pytest.mark.parametrize(
    ("axis", "value", "text"),
    [
        (Axis(), 1 / 3, "0.3333"),
        (Axis(), 1e10, "1E+10"),
        (Axis(), NAN, "<bad>"),
        (Axis(digits=2), 1 / 3, "0.33"),
        (Axis(format="%+8.3lf%%", digits=2), 1 / 3, "  +0.333%"),
        (Axis(format="%.*e", digits=2), 1 / 3, "3.33e-01"),
    ],
)
def test_format(axis, value, text):
    assert Frame([axis], digits=4).format(0, value) == text


@pytest.mark.parametrize(
    ("text", "value", "count"),
    [
        (" 1.5e6   -99.0", 1.5e6, 9),
        (" 1.5r6", 1.5, 4),
        ("<bad> 1", NAN, 6),
        ("1e", 1, 1),
        ("-INF", -np.inf, 4),
        (" x", NAN, 0),
        ("", NAN, 0),
    ],
)
def test_unformat(text, value, count):
    assert_array_equal(PLANE.unformat(0, text), (value, count))


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("1 2.5 3", [1, 2.5, 3]),
        ("3.1,3.2,3.3", [3.1, 3.2, 3.3]),
        ("1.5, 2.6, -9.9e2", [1.5, 2.6, -990]),
        ("-1.1+0.4-1.8", [-1.1, 0.4, -1.8]),
        ("    .1/.2/.3", [0.1, 0.2, 0.3]),
        (" 44.0 ; 55.1 -14", [44, 55.1, -14]),
        ("1\u00a0\N{MINUS SIGN}2\t<bad>\r\n", [1, -2, NAN]),
    ],
)
def test_read_position(text, position):
    assert_array_equal(SPACE.read_position(text), position)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1 2",
        "1 2 3 4",
        "1.5r6 2",
        "1.2.3 4",
        "1,,2,3",
        ",1,2,3",
        "1 - 2 3",
        "1 \u20132 3",
        "1e999 2 3",
    ],
)
def test_a_faulty_position_is_refused(text):
    with pytest.raises(ValueError, match=r"index|range"):
        SPACE.read_position(text)


def test_a_frame_maps_and_normalises_to_itself():
    points = np.array([[1.0, 2], [2, 4], [3, 6], [4, 8], [5, 10]])
    for result in PLANE.mapping_to(PLANE)(points), PLANE.norm(points):
        assert_array_equal(result, points)
        assert not np.shares_memory(result, points)


def test_permutations_accumulate():
    assert [axis.symbol for axis in PLANE.permute([1, 0]).axes] == ["x2", "x1"]
    twice = SPACE.permute([1, 2, 0]).permute([1, 2, 0])
    assert [axis.label for axis in twice.axes] == ["Axis 3", "Axis 1", "Axis 2"]


def test_pick():
    source = Frame([Axis(unit=unit) for unit in ["m", "s", "K"]], domain="lab")
    frame, mapping = source.pick([2, 1])
    assert [axis.unit for axis in frame.axes] == ["K", "s"]
    assert (frame.title, frame.domain) == ("2-d coordinate system", "LAB")
    assert mapping([[1, 2, 3], [2, 4, 6]]).tolist() == [[3, 2], [6, 4]]
    assert_array_equal(mapping.inverse()([[3, 2], [6, 4]]), [[NAN, 2, 3], [NAN, 4, 6]])

    frame, mapping = source.pick([None, 0, None])
    assert [axis.unit for axis in frame.axes] == ["", "m", ""]
    assert_array_equal(mapping([1, 2, 3]), [NAN, 1, NAN])
    assert_array_equal(mapping.inverse()([7, 8, 9]), [8, NAN, NAN])


def test_distance_and_offsets():
    assert PLANE.distance([0, 0], [1, 1]) == 2**0.5
    assert PLANE.distance([0, 0], [3e200, 4e200]) == pytest.approx(5e200, rel=1e-15)
    assert_allclose(PLANE.offset([0, 0], [1, 1], 0.5), [0.125**0.5] * 2, rtol=1e-15)
    point, heading = [0, 0], 0.3
    for _ in range(4):  # round a square
        point, heading = PLANE.offset2(point, heading + np.pi / 2, 2)
    assert_allclose(point, [0, 0], atol=2e-15)


def test_what_is_undefined_is_nan():
    assert np.isnan(PLANE.angle([0, 0], [0, 0], [1, 0]))
    assert np.isnan(PLANE.resolve([0, 0], [0, 0], [1, 1]).parallel)
    assert_array_equal(PLANE.offset([1, 1], [1, 1], [0, 1]), [[1, 1], [NAN, NAN]])
    assert np.isnan(PLANE.distance(np.ma.array([1, 2], mask=[0, 1]), [0, 0]))


def test_a_small_angle_keeps_its_digits():
    assert SPACE.angle([1, 0, 0], [0, 0, 0], [1, 1e-12, 0]) == pytest.approx(
        1e-12, rel=1e-14, abs=0
    )


@pytest.mark.parametrize("naxes", [1, 2, 3, 5])
def test_geometry_agrees_with_ast(naxes):
    theirs, ours = pytest.importorskip("starlink.Ast").Frame(naxes), Frame(naxes)
    rng = np.random.default_rng(naxes)
    a, b, c = rng.normal(size=(3, 200, naxes))
    s, t = rng.normal(size=(2, 200))

    def check(result, method, *arguments, atol=1e-12):
        expected = list(map(method, *arguments))
        parts = (
            zip(result, zip(*expected, strict=True), strict=True)
            if isinstance(result, tuple)
            else [(result, expected)]
        )
        for actual, desired in parts:
            assert_allclose(actual, desired, rtol=1e-11, atol=atol)

    check(ours.distance(a, b), theirs.distance, a, b)
    check(ours.offset(a, b, s), theirs.offset, a, b, s)
    check(ours.resolve(a, b, c), theirs.resolve, a, b, c)
    # On a line, angles are 0 or pi, where AST's arc cosine is good to 1e-8 only.
    angles = {"atol": 3e-8} if naxes == 1 else {}
    check(ours.angle(a, b, c), theirs.angle, a, b, c, **angles)
    for axis in range(naxes):
        theirs_axis = [axis + 1] * len(s)
        check(ours.axis_angle(a, b, axis), theirs.axangle, a, b, theirs_axis, **angles)
        check(ours.axis_distance(axis, s, t), theirs.axdistance, theirs_axis, s, t)
        check(ours.axis_offset(axis, s, t), theirs.axoffset, theirs_axis, s, t)
    if naxes == 2:
        check(ours.offset2(a, s, t)[::-1], theirs.offset2, a, s, t)
    for value in s * 10.0 ** rng.integers(-9, 9, len(s)):
        assert ours.format(0, value) == theirs.format(1, value)
        assert ours.unformat(0, f" {value} ,")[::-1] == theirs.unformat(
            1, f" {value} ,"
        )


def test_different_domains_do_not_map():
    with pytest.raises(ValueError, match="'CCD_CHIP' and 'FOCAL_PLANE'"):
        line("micron", domain="CCD_CHIP").mapping_to(line("mm", domain="FOCAL_PLANE"))


def test_the_target_decides_whether_units_are_active():
    source = line("km/h", domain="VELOCITY", active_units=True)
    assert source.mapping_to(line("m/s", domain="VELOCITY"))([36]) == [36]
    mapping = source.replace(active_units=False).mapping_to(
        line("m/s", domain="VELOCITY", active_units=True)
    )
    assert (mapping([36]), mapping.inverse()([10])) == ([10], [36])


def test_active_units_are_lenient_and_nonlinear():
    source = Frame([Axis(unit=unit) for unit in ["Mflop", "kilohertz", "hh:mm"]])
    target = Frame(
        [Axis(unit=unit) for unit in ["flop", "log(Hz)", "hh:mm"]], active_units=True
    )
    assert source.mapping_to(target)([[[2, 10, 5]]]).tolist() == [[[2e6, 4, 5]]]
    with pytest.raises(IncompatibleUnitsError, match="on axis 0"):
        line("m").mapping_to(line("s", active_units=True))


@pytest.mark.parametrize(
    ("unit", "form"),
    [
        ("log(Hz)", "log({})"),
        ("MHz", "{}"),
        ("m", "{}"),
        ("sqrt(Hz)", "sqrt({})"),
        ("s", "({})**-1"),
        ("ln(Hz2)", "ln(({})**2)"),
        ("2.5*log(Hz)", "log({})"),
    ],
)
def test_names_follow_an_active_unit(unit, form):
    frame = Frame([Axis(label="Frequency", symbol="nu", unit="Hz")], active_units=True)
    changed = frame.with_unit(0, unit)
    assert changed.axes[0].unit == unit
    assert (changed.axes[0].label, changed.axes[0].symbol) == (
        form.format("Frequency"),
        form.format("nu"),
    )
    assert changed.with_unit(0, "Hz") == frame
    assert (
        frame.replace(active_units=False).with_unit(0, unit).axes[0].label
        == "Frequency"
    )


def test_a_name_that_only_starts_like_a_function_is_not_unwrapped():
    frame = Frame([Axis(label="log(a) - log(b)", unit="log(m)")], active_units=True)
    assert frame.with_unit(0, "m").axes[0].label == "10**(log(a) - log(b))"
    assert frame.with_unit(0, "m").with_unit(0, "log(m)") == frame


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: Frame(0), "axes"),
        (lambda: Frame(["m"]), "axes"),
        (lambda: Frame(1, digits=0), "digits"),
        (lambda: Frame(1, system="Polar"), "system"),
        (lambda: Frame(1, obs_lat=91), "obs_lat"),
        (lambda: Frame(1, epoch="J2000"), "epoch"),
        (lambda: Axis(format="%s"), "format"),
        (lambda: Axis(format="%f %f"), "format"),
        (lambda: Axis(unit=None), "unit"),
        (lambda: PLANE.format(2, 1.0), "axis 2"),
        (lambda: PLANE.permute([0, 0]), "order"),
        (lambda: PLANE.pick([1, 1]), "axis 1"),
        (lambda: PLANE.distance([0, 0], [1, 2, 3]), r"end must have shape \(..., 2\)"),
        (lambda: PLANE.distance([0, 0], [1j, 0]), "end"),
        (
            lambda: PLANE.distance(np.ones((2, 2)), np.ones((3, 2))),
            r"start \(2,\), end \(3,\)",
        ),
        (lambda: SPACE.offset2([0, 0, 0], 0, 1), "2 axes"),
        (lambda: PLANE.mapping_to(SPACE), "2 and 3 axes"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises((TypeError, ValueError), match=named):
        call()
