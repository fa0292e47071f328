import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of third-party material, with `data/` and `reference/` inside it."""
    folder = os.environ.get("QUOTALAB_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("third-party data is not distributed: set QUOTALAB_REFERENCE_DATA")
    return Path(folder)
