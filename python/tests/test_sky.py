"""Sky coordinates, against astropy."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.wcs import WCS
from numpy.testing import assert_allclose

import ellipse_raster as er

STEP = 0.01
CD = {"CD1_1": -0.008, "CD1_2": 0.007, "CD2_1": 0.005, "CD2_2": 0.009}
SIP = {"A_ORDER": 3, "B_ORDER": 2, "A_2_0": 2e-4, "A_1_2": -3e-6, "B_1_1": 4e-4, "B_0_2": 1e-4}
TPV = {"PV1_0": 0.01, "PV1_1": 1.01, "PV1_2": 0.02, "PV1_5": 0.03, "PV1_8": 0.02}
TPV |= {"PV2_1": 0.99, "PV2_4": 0.03, "PV2_11": 0.01}
CODES = ["SIN", "ARC", "STG", "ZEA", "CAR", "MER", "CEA", "SFL", "MOL", "AIT"]
HEADERS = {
    "plain": {},
    "rotated": {"CROTA2": 35},
    "mirrored and rotated": {"CDELT1": 2 * STEP, "CROTA2": -70},
    "skewed": CD,
    "PC": {"PC1_1": 0.6, "PC1_2": 0.8, "PC2_1": -0.8, "PC2_2": 0.6},
    "across 0 hours": {"CRVAL1": 359.9, "CRVAL2": -20},
    "near a pole": {"CRVAL2": 89.9},
    "on a pole": {"CRVAL2": 90},
    "on the other pole": {"CRVAL2": -90, "LONPOLE": 150},
    "galactic": {"CTYPE1": "GLON-TAN", "CTYPE2": "GLAT-TAN"},
    "galactic plane": {"CTYPE1": "GLON-CAR", "CTYPE2": "GLAT-CAR", "CRVAL1": 0, "CRVAL2": 0},
    "swapped": {"CTYPE1": "DEC--TAN", "CTYPE2": "RA---TAN", "CRVAL1": 40, "CRVAL2": 150, **CD},
    "arcseconds": {"CUNIT1": "arcsec", "CUNIT2": "arcsec", "CDELT1": -30, "CDELT2": 30},
    "SIP": {"CTYPE1": "RA---TAN-SIP", "CTYPE2": "DEC--TAN-SIP", **CD, **SIP},
    "TPV": {"CTYPE1": "RA---TPV", "CTYPE2": "DEC--TPV", **CD, **TPV},
    **{
        f"{code} at {dec}": {
            "CTYPE1": f"RA---{code}",
            "CTYPE2": f"DEC--{code}",
            "CRVAL2": dec,
            **CD,
        }
        for code in CODES
        for dec in (40, 0, -30)
    },
}
pytestmark = pytest.mark.filterwarnings("ignore::astropy.utils.exceptions.AstropyWarning")


def picture(folder, cards):
    header = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 150, "CRVAL2": 40}
    header |= {"CRPIX1": 55, "CRPIX2": 41.5}
    header |= {} if "CD1_1" in cards else {"CDELT1": -STEP, "CDELT2": STEP}
    path = folder / "sky.fits"
    fits.writeto(path, np.zeros((90, 120), np.float32), fits.Header(header | cards))
    return path, WCS(fits.getheader(path))


def assert_on_the_sky(found, wcs, centres, radii, bearings):
    """The points of each ellipse on the sky must be on the curve that was found."""
    assert_allclose(found[:2], wcs.world_to_pixel(centres), atol=2e-3)
    for turn in np.radians([0, 45, 90, 135]):
        along, across = radii[0] * np.cos(turn), radii[1] * np.sin(turn)
        bearing = bearings * u.deg + np.arctan2(across, along) * u.rad
        x, y = wcs.world_to_pixel(
            centres.directional_offset_by(bearing, np.hypot(along, across) * u.deg)
        )
        own = (x - found.x + 1j * (y - found.y)) * np.exp(-1j * np.radians(found.angle))
        assert_allclose(np.hypot(own.real / found.rx, own.imag / found.ry), 1, atol=0.01)


@pytest.mark.parametrize("name", HEADERS)
def test_a_catalogue_lands_where_astropy_puts_it(tmp_path, rng, name):
    path, wcs = picture(tmp_path, HEADERS[name])
    centres = wcs.pixel_to_world(*rng.uniform([0, 0], [119, 89], (20, 2)).T).icrs
    radii, bearings = rng.uniform(0.01, 0.03, (2, 20)), rng.uniform(-90, 90, 20)
    table = {"ALPHA_J2000": centres.ra.deg, "DELTA_J2000": centres.dec.deg, "THETA_J2000": bearings}
    table |= {"A_WORLD": radii.max(0) / 3, "B_WORLD": radii.min(0) / 3}
    assert_on_the_sky(er.read(table, image=path), wcs, centres, np.sort(radii, 0)[::-1], bearings)


@pytest.mark.parametrize("name", ["skewed", "mirrored and rotated", "across 0 hours", "galactic"])
@pytest.mark.parametrize(
    ("system", "style"),
    [("icrs", "decimal"), ("fk5", ":"), ("fk5", "hms"), ("galactic", "decimal")],
)
def test_regions_land_where_astropy_puts_them(tmp_path, name, system, style):
    path, wcs = picture(tmp_path, HEADERS[name])
    centres = wcs.pixel_to_world([9, 100], [70, 20]).transform_to(system)
    options = {"style": "decimal"} if style == "decimal" else {"style": "hmsdms"}
    texts = centres.to_string(**options, precision=6, **{"sep": ":"} if style == ":" else {})
    lines = [f"ellipse({text.replace(' ', ',')},1.5',36\",25)" for text in texts]
    (tmp_path / "a.reg").write_text("\n".join(["# Region file format: DS9", system, *lines]))
    found = er.read(tmp_path / "a.reg", image=path)
    # DS9 measures its angle from the west towards the north.
    assert_on_the_sky(found, wcs, SkyCoord(centres), [0.025, 0.01], np.full(2, -65.0))


def test_sizes_in_arcseconds_and_positions_in_sexagesimal(tmp_path):
    path, _ = picture(tmp_path, {})
    table = {"RA": ["10:00:00"], "Dec": ["+40:00:00"], "r (arcsec)": [72]}
    found = er.read(table, image=path, columns={"x": "RA", "y": "Dec", "r": "r (arcsec)"})
    assert_allclose(np.ravel(found[:4]), [54, 40.5, 2, 2], atol=1e-4)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ({"CTYPE1": "", "CTYPE2": ""}, "has no WCS"),
        ({"CTYPE1": "RA---TSC", "CTYPE2": "DEC--TSC"}, "RA---TSC, which is not supported"),
        ({"EQUINOX": 1950.0}, "equinox 1950"),
    ],
)
def test_a_picture_that_cannot_place_the_sky_says_why(tmp_path, cards, message):
    (tmp_path / "a.reg").write_text("fk5;circle(150,40,5')")
    with pytest.raises(ValueError, match=message):
        er.read(tmp_path / "a.reg", image=picture(tmp_path, cards)[0])


def test_pixels_are_those_of_astropys_array_in_read_and_in_the_viewer(tmp_path):
    array = np.zeros((90, 120), np.float32)
    array[20, 30] = 1
    header = fits.Header({"LTM1_1": 0.5, "LTM2_2": 0.5, "LTV1": -9, "LTV2": 1})
    fits.writeto(tmp_path / "a.fits", array, header)
    (tmp_path / "a.reg").write_text("physical;ellipse(80,40,16,8,30)")
    star = er.read(tmp_path / "a.reg", image=tmp_path / "a.fits")
    assert_allclose(np.ravel(star), [30, 20, 8, 4, 30], atol=1e-4)
    shown = er.widget(*star, image=tmp_path / "a.fits", size=(90, 120), hud=False).picture()
    assert shown[20, 30].tolist() == [255] * 3 and shown[24, 37].any()
