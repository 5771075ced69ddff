"""Threads, the GIL and fork."""

import multiprocessing
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ellipse_raster as er


def picture(seed):
    x, y = np.random.default_rng(seed).uniform(0, 600, (2, 40_000))
    return er.draw((600, 600), x, y, 3, values=x, alpha=0.5)


def test_threads_get_the_pictures_of_one():
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(picture, range(12))), list(map(picture, range(12))))


def test_threads_on_one_array_take_turns():
    sums = np.zeros((600, 600), np.float32)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: er.density(sums, 300, 300, [900] * 5), range(40)))
    assert (sums == 200).all()


def test_another_thread_runs_during_a_call():
    image, progress, is_done = np.zeros((1000, 1000), np.uint8), [], threading.Event()

    def count():
        while not is_done.is_set():
            progress.append(None)
            time.sleep(0.001)

    # With so long an interval, this thread gives the GIL up only where the code does so itself.
    thread, interval = threading.Thread(target=count), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        radii, before = [400.0] * 3000, len(progress)
        er.draw(image, 500, 500, radii, alpha=0.5)
        assert len(progress) > before
    finally:
        sys.setswitchinterval(interval)
        is_done.set()
        thread.join()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_is_forked_during_a_call_can_draw():
    expected, is_done = picture(1), threading.Event()

    def keep_drawing():
        while not is_done.is_set():
            picture(0)

    with ThreadPoolExecutor(2) as threads:
        busy = [threads.submit(keep_drawing) for _ in range(2)]
        try:
            for _ in range(5):
                with multiprocessing.get_context("fork").Pool(2) as pool:
                    assert_array_equal(pool.map_async(picture, [1, 1]).get(60), [expected] * 2)
        finally:
            is_done.set()
    assert [future.exception() for future in busy] == [None, None]
