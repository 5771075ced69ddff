"""Chunked pictures."""

import pickle

import dask
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import ellipse_raster as er

SIZE = (90, 120)
VALUES = np.linspace(-3, 5, 300)
CASES = [
    ("draw", {"values": VALUES, "alpha": 0.6, "stroke": "white", "stroke_width": 7, "dash": 3}),
    ("draw", {"stroke": "red", "smooth": False, "background": "teal"}),
    ("draw", {"rim": "transparent", "blend": "add", "extent": (130, 0, 0, 60)}),
    ("labels", {}),
    ("labels", {"ids": np.arange(300) * -7, "smooth": False}),
    ("density", {"weights": VALUES, "end": 200}),
    ("gaussians", {"weights": VALUES}),
    ("gaussians", {"reduce": "max", "extent": (0, 240, 0, 90)}),
]


@pytest.mark.parametrize(("function", "keywords"), CASES)
@pytest.mark.parametrize("chunks", [17, (1000, 7), ((1, 88, 1), 64)])
def test_chunks_join_exactly(cells, function, keywords, chunks):
    lazy = getattr(er.dask, function)(SIZE, *cells, **keywords, chunks=chunks)
    whole = getattr(er, function)(SIZE, *cells, **keywords)
    assert (lazy.shape, lazy.dtype) == (whole.shape, whole.dtype)
    assert_array_equal(lazy.compute(), whole)


def test_a_chunk_carries_only_its_own_ellipses(rng):
    x, y = rng.uniform(0, 10_000, (2, 200_000))
    graph = dict(er.dask.labels((10_000, 10_000), x, y, 5, chunks=1000).__dask_graph__())
    sizes = [len(pickle.dumps(task)) for task in graph.values()]
    assert len(sizes) == 100
    assert max(sizes) < 2 * (x.nbytes + y.nbytes) / 100


def test_a_task_runs_on_the_unaligned_arrays_of_a_message(cells):
    lazy = er.dask.density(SIZE, *cells, VALUES, chunks=-1)
    [(task,)] = dict(lazy.__dask_graph__()).values()
    buffers = []
    message = pickle.dumps(task, protocol=5, buffer_callback=buffers.append)
    shifted = [memoryview(bytearray(1) + buffer.raw())[1:] for buffer in buffers]
    assert shifted
    assert_array_equal(pickle.loads(message, buffers=shifted)(), er.density(SIZE, *cells, VALUES))


def test_bad_input_is_refused_at_once_with_its_index_in_the_whole():
    with pytest.raises(ValueError, match=r"rx\[2\]"):
        er.dask.labels(SIZE, [5, 50, 100], 5, [1, 1, -1], chunks=10)
    with pytest.raises(ValueError, match="chunks"):
        er.dask.labels(SIZE, 1, 1, 1, chunks=((5, 5), (120,)))
    with pytest.raises(TypeError, match="colour"):
        er.dask.draw(SIZE, 1, 1, 1, colour="red")
    skipped = er.dask.labels((1, 3), [0, np.nan, 2], 0, 0.6, invalid="skip", chunks=1)
    assert skipped.compute().tolist() == [[1, 0, 3]]
    assert not er.dask.draw((*SIZE, 3), [], [], 1).compute().any()


def test_a_cluster_of_two_processes_draws_and_stores(cells, tmp_path):
    cluster = LocalCluster(n_workers=2, threads_per_worker=2, dashboard_address=None)
    with cluster, Client(cluster):
        lazy = [getattr(er.dask, name)(SIZE, *cells, **rest, chunks=32) for name, rest in CASES]
        for (name, rest), found in zip(CASES, dask.compute(*lazy), strict=True):
            assert_array_equal(found, getattr(er, name)(SIZE, *cells, **rest))
        er.dask.labels(SIZE, *cells, chunks=32).to_zarr(tmp_path / "mask.zarr")
    assert_array_equal(zarr.open(tmp_path / "mask.zarr")[:], er.labels(SIZE, *cells))
