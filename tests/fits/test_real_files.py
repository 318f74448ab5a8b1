"""Real files mean the same to astropy and fitsio after they are rewritten."""

import numpy as np
import pytest
from fits_files import complaints, fits
from numpy.testing import assert_allclose
from support import REAL_FILES, needs_real_files

from pywcsunits import convert
from pywcsunits.fits import rewrite

WCS = pytest.importorskip("astropy.wcs").WCS
fitsio = pytest.importorskip("fitsio")
pytestmark = [needs_real_files, pytest.mark.filterwarnings("ignore")]

FLAM, RADIO = {"data": "W/m2/nm"}, {"data": "mJy/beam", "axes": {3: "km/s"}}
REQUESTS = {
    "aips_cube_felo_history_beam": RADIO,
    "alma_cube_beams_table": {"data": "mJy/beam", "axes": {3: "GHz"}},
    "calspec_flam_staterror": {"columns": {"FLUX": "W/m2/nm", "WAVELENGTH": "nm"}},
    "chandra_events": {
        "columns": {
            "energy": "keV",
            "time": "ks",
            "chipx": "10**3 pixel",
            "x": "10**3 pixel",
        }
    },
    "desi_coadd_flux_ivar": FLAM,
    "gaia_table": {"columns": {"ra_error": "deg", "pmra": "arcsec/yr"}},
    "gbt_sdfits_ta": {"data": "mK", "axes": {1: "GHz"}},
    "gbt_spectrum_vrad_alt_freq": {"data": "mK", "axes": {1: "m/s"}},
    "gildas_cube_vrad": RADIO,
    "gipsy_cube_int16_velo_freq0": {"data": "mJy/beam", "axes": {3: "m/s"}},
    "hst_acs_cd": {"data": "kelectron", "axes": {1: "deg"}},
    "hst_nicmos_photflam_err": {"data": "count/min"},
    "hst_stis_cd_angstrom": {"data": "10**3 count", "axes": {1: "nm", 2: "arcsec"}},
    "iris_sji_scaled_int": {"data": "Corrected kDN"},
    "jwst_miri_mjysr_pixar_var": {"data": "Jy/arcsec2"},
    "keck_esi_spectrum": FLAM,
    "muse_cube_awav_stat": {**FLAM, "axes": {3: "nm"}},
    "ngc1316_tile_compressed": {"data": "mJy", "have": "Jy", "axes": {2: "deg"}},
    "sdss_spec_loglam_ivar": FLAM,
    "solo_spice_pc": {"axes": {1: "deg", 3: "Angstrom", 4: "min"}},
    "vla_first_freq": {"data": "mJy/beam", "axes": {3: "GHz"}},
}


def assert_same(old, old_unit, new, new_unit, zero=0):
    # astropy scales 16-bit integers in float32, which blurs them by BZERO's ulp.
    expected = convert(np.asarray(old), old_unit, new_unit, dialect="lenient")
    assert_allclose(new, expected, rtol=3e-7, atol=2e-7 * abs(zero))


def world(header):
    for key in ("CUNIT3", "CUNIT4"):  # astropy takes AIPS's S for siemens
        if header.get(key) in ("M/S", "KM/S"):
            header[key] = header[key].lower()
    wcs = WCS(header)
    values = wcs.wcs_pix2world(np.arange(5.0 * wcs.naxis).reshape(5, -1), 0)
    return values * [unit.decompose().scale for unit in wcs.wcs.cunit]


@pytest.mark.parametrize("name", REQUESTS)
def test_values_and_coordinates(target, name):
    source, request = REAL_FILES / f"{name}.fits", REQUESTS[name]
    assert any(note.changed for note in rewrite(source, target, fix=True, **request))
    with fits.open(source) as olds, fits.open(target) as news:
        for index, (old, new) in enumerate(zip(olds, news, strict=True)):
            if not (old.data is not None and old.data.size):
                continue
            other = fitsio.read(target, index)
            if old.is_image:
                zero = fits.getheader(target, index).get("BZERO", 0)
                if unit := old.header.get("BUNIT", request.get("have")):
                    assert_same(old.data, unit, new.data, new.header["BUNIT"], zero)
                assert_allclose(other, new.data, rtol=1e-6, atol=2e-7 * abs(zero))
            for column in old.columns if not old.is_image else []:
                values, unit = new.data[column.name], new.columns[column.name].unit
                if values.dtype.kind == "f":
                    assert_allclose(other[column.name].ravel(), values.ravel())
                if column.unit and unit != column.unit and values.dtype.kind == "f":
                    assert_same(old.data[column.name], column.unit, values, unit)
            if "CTYPE1" in old.header and "iris" not in name:  # whose CDELT3 is 0
                assert_allclose(world(new.header), world(old.header), rtol=1e-12)
    assert complaints(target) <= complaints(source)


@pytest.mark.parametrize(
    ("name", "values", "errors", "power"),
    [
        ("calspec_flam_staterror", "FLUX", "STATERROR", 1),
        ("desi_coadd_flux_ivar", "B_FLUX", "B_IVAR", -2),
        ("hst_nicmos_photflam_err", "SCI", "ERR", 1),
        ("jwst_miri_mjysr_pixar_var", "SCI", "ERR", 1),
        ("jwst_miri_mjysr_pixar_var", "SCI", "VAR_POISSON", 2),
        ("muse_cube_awav_stat", "DATA", "STAT", 2),
        ("sdss_spec_loglam_ivar", "flux", "ivar", -2),
    ],
)
def test_signal_to_noise(target, name, values, errors, power):
    def ratio(path):
        with fits.open(path) as hdus:
            x, error = (
                np.array(hdus[key].data if key in hdus else hdus[1].data[key], float)
                for key in (values, errors)
            )
        return x**power / error if power > 0 else x**-power * error

    source = REAL_FILES / f"{name}.fits"
    rewrite(source, target, **REQUESTS[name])
    assert_allclose(ratio(target), ratio(source), rtol=1e-6)
