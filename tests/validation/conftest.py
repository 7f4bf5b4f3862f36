import pytest

from fiberlife import validation


@pytest.fixture(scope="session")
def papers():
    """The rows of each paper. Computing them fails if one has left its tolerance."""
    return validation.check()


@pytest.fixture(scope="session")
def rows(papers):
    return [claim for claims in papers.values() for claim in claims]
