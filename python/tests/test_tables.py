"""Parquet, FITS and data frames, against the libraries that write them."""

import datetime
import decimal

import astropy.units as u
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from astropy.io import fits
from astropy.table import QTable, Table
from numpy.testing import assert_allclose, assert_array_equal
from pyarrow import parquet

import ellipse_raster as er

ROWS = 70_000
pytestmark = pytest.mark.filterwarnings("ignore:.*(skipped|grey)")


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    """A table of more than two chunks, and what its CSV file is read as."""
    rng = np.random.default_rng(1)
    x, r = rng.uniform(0, 5e6, ROWS).round(3), rng.integers(1, 9, ROWS).astype(float)
    r[::1000] = np.nan
    kinds = rng.choice(["B", "T cell", "Größe", None], ROWS)
    frame = pd.DataFrame({"x": x, "y": np.arange(ROWS), "r": r, "kind": kinds})
    path = tmp_path_factory.mktemp("cells") / "cells.csv"
    frame.to_csv(path, index=False)
    return frame, er.read(path, color_by="kind", where="kind!=B")


def assert_same(source, wanted):
    found = er.read(source, color_by="kind", where="kind!=B")
    assert_array_equal(found, wanted)
    assert_array_equal(found.rows, wanted.rows)
    assert_array_equal(found.style["fill"], wanted.style["fill"])


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "brotli", "lz4", "zstd"])
@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_parquet_is_read_as_its_csv_is(cells, tmp_path, compression, version):
    options = {"use_dictionary": version == "1.0", "data_page_version": version}
    table, path = pa.table(cells[0]), tmp_path / "a"
    parquet.write_table(table, path, compression=compression, row_group_size=9999, **options)
    assert_same(path, cells[1])


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes().set_index(frame.index[::-1]),
        lambda frame: frame.astype({"kind": "category"}),
        pl.from_pandas,
        pa.table,
        Table.from_pandas,
        lambda frame: {name: frame[name].tolist() for name in frame},
    ],
)
def test_a_data_frame_is_read_as_its_csv_is(cells, convert):
    assert_same(convert(cells[0]), cells[1])


@pytest.mark.parametrize(
    ("values", "condition"),
    [
        (pa.array([1, 2**64 - 1], pa.uint64()), f"v={2**64 - 1}"),
        (pa.array([1, 2**32 - 1], pa.uint32()), "v>4e9"),
        (pa.array([1, -3], pa.int8()), "v<0"),
        (pa.array(np.array([1, 0.5], np.float16)), "v=0.5"),
        (pa.array([0.2, 0.1], pa.float32()), "v=0.1"),
        (pa.array([decimal.Decimal("1.25"), decimal.Decimal("-7.50")]), "v=-7.5"),
        (pa.array([False, True]), "v=true"),
        (pa.array([None, datetime.date(2024, 2, 29)]), "v=2024-02-29"),
        (pa.array([0, 86_401], pa.timestamp("s")), "v>1970-01-02"),
    ],
    ids=str,
)
def test_each_type_of_column_keeps_its_values(tmp_path, values, condition):
    table = pa.table({"x": [1, 2], "y": [0, 0], "r": [1, 1], "v": values, "list": [[1], []]})
    parquet.write_table(table, tmp_path / "a")
    for source in (tmp_path / "a", table, pl.from_arrow(table), table.to_pandas()):
        assert er.read(source, where=condition).rows.tolist() == [2], type(source)
    with pytest.raises(ValueError, match="holds lists"):
        er.read(tmp_path / "a", color_by="list")


@pytest.mark.parametrize("kind", [fits.BinTableHDU, fits.TableHDU])
def test_a_fits_catalogue_follows_other_tables_and_has_units(tmp_path, kind):
    is_binary = kind is fits.BinTableHDU
    columns = [
        fits.Column("X_IMAGE", "E" if is_binary else "F8.2", "pixel", array=[11, 21.5]),
        fits.Column("Y_IMAGE", "I", bzero=32768, array=np.array([40_000, 2], "u2"))
        if is_binary
        else fits.Column("Y_IMAGE", "I6", array=[40_000, 2]),
        fits.Column("A_IMAGE", "D" if is_binary else "D12.4", array=[2, 4]),
        fits.Column("B_IMAGE", "J" if is_binary else "I4", null=-9, array=[-9, 1]),
        fits.Column("THETA_IMAGE", "E" if is_binary else "E14.7", "rad", array=[0, np.pi / 4]),
    ]
    others = [
        fits.Column("bits", "11X", array=np.ones((1, 11), bool)),
        fits.Column("heap", "PJ()", array=[list(range(999))]),
    ]
    units = [fits.BinTableHDU.from_columns(others, name="LDAC_IMHEAD"), kind.from_columns(columns)]
    path = tmp_path / "a.fits.gz"
    fits.HDUList([fits.PrimaryHDU(), *units, fits.ImageHDU(np.eye(3))]).writeto(path)
    with pytest.warns(UserWarning):
        found = er.read(path, image=path)
    assert_allclose(np.ravel(found), [20.5, 1, 12, 3, 45], rtol=1e-6)


def test_the_units_of_an_astropy_table_are_converted():
    table = QTable({"x": [1] * u.mm, "y": [2] * u.mm, "rx": [500] * u.um, "ry": [0.25] * u.mm})
    table["angle"] = [np.pi / 2] * u.rad
    assert_allclose(np.ravel(er.read(table)), [1, 2, 0.5, 0.25, 90], rtol=1e-6)


def test_errors_and_warnings_name_keywords():
    table = {"x": [1], "y": [2], "r": [3]}
    with pytest.raises(ValueError, match='no column "kind"; the columns are "x, y, r"'):
        er.read(table, where="kind=B")
    with pytest.warns(UserWarning, match="no row meets r>5"):
        assert len(er.read(table, where="r>5").x) == 0
    with pytest.raises(ValueError, match=r"path\['y'\] has 2 rows"):
        er.read({"x": [1], "y": [2, 3]})
