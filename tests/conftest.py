import os
from unittest import mock

import numpy as np
import pytest
from hypothesis import settings

from qmcviz.compute.sequences import SEQUENCES
from qmcviz.experiments.framework import cache

CORE_FOLDERS = ("compute", "preparation")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--seeds", type=int, default=1, help="how many seeds each preset is tried with"
    )
    parser.addoption("--steps", type=int, help="the length of each random walk through the page")
    parser.addoption("--walk", type=int, default=0, help="the seed of those walks")


def pytest_configure():
    """The test processes and their servers share the cores, so an idle thread must not spin."""
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")


def pytest_generate_tests(metafunc):
    if metafunc.function.__name__ == "test_the_claim_holds":
        metafunc.parametrize("seed", range(metafunc.config.getoption("seeds")))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.slow)
            item.add_marker(pytest.mark.xdist_group("servers"))
        if item.path.parent.name in CORE_FOLDERS and not item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.core)


@pytest.fixture(scope="session", autouse=True)
def _no_downloaded_data(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCIKIT_LEARN_DATA", str(tmp_path_factory.mktemp("data_home")))
        yield


@pytest.fixture
def fresh_cache(monkeypatch):
    """An empty cache of results, in the place of the one that the other tests share."""
    store = cache.LRUCache(cache.MOST_BYTES, getsizeof=cache.n_bytes)
    monkeypatch.setattr(cache, "_store", store)
    return store


@pytest.fixture
def own_sequences(fresh_cache):
    """Sequences that the test adds are gone afterwards, and so are their results."""
    with mock.patch.dict(SEQUENCES):
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def X(rng):
    return rng.random((60, 4))
