import os
import signal

import pytest

import opsbond as ob

os.environ["MPLBACKEND"] = "Agg"
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell has background jobs ignore it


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
