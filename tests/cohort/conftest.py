import pytest

import leslie


@pytest.fixture(scope="session")
def weakfish():
    """Makes the paper's baseline with fewer fish and no actions. Paths are within `cohort`."""
    cohort = leslie.load("weakfish").to_dict()["cohort"] | {"fish": 200}

    def make(changes=(), *, years=4, replicates=3, **sections):
        run = {"years": years, "replicates": replicates}
        values = {f"cohort.{path}": value for path, value in dict(changes).items()}
        return leslie.load({"run": run, "cohort": cohort} | sections).with_values(values)

    return make
