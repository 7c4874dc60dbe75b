import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cases():
    """The folder of small inputs with known answers."""
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def reference_data():
    """Other people's public data, which can't be kept in the project."""
    folder = os.environ.get("MARRAM_REFERENCE_DATA")
    if not folder:
        pytest.skip("MARRAM_REFERENCE_DATA names no folder of reference data")
    return Path(folder)
