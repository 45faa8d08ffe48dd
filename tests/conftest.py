import os

import pytest

import opsbond as ob

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def ops():
    """An empty OpenSees, wiped again afterwards."""
    module = ob.opensees()
    module.wipe()
    yield module
    module.wipe()


@pytest.fixture
def figures():
    import matplotlib.pyplot as plt

    yield plt
    plt.close("all")
