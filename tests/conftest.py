import os
from pathlib import Path

import pytest

# Tests run side by side, and small dense blocks gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test input that lies beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the outside test input (../shared) is not here")
    return folder
