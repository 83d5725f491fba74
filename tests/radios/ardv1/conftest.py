import pytest

from tests.radios.ardv1.simulator_bench import Bench


@pytest.fixture
def bench():
    return Bench()
