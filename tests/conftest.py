import matplotlib as mpl
import pytest
from hypothesis import HealthCheck, settings

from tests.browser.offline import browser, tab  # noqa: F401

mpl.use("Agg")

settings.register_profile(
    "course",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("course")


@pytest.fixture(autouse=True)
def fresh_matplotlib():
    import matplotlib.pyplot as plt

    with mpl.rc_context():
        yield
    plt.close("all")
