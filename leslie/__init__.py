"""Project a fish stock under every portfolio of actions, and rank the portfolios.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from leslie.errors import FitError, InputError, InputWarning, StudyError, TableError
from leslie.version import __version__

if TYPE_CHECKING:
    from leslie.study.results import Results, open_results
    from leslie.study.run import run
    from leslie.study.study import Study, load

__all__ = [
    "FitError",
    "InputError",
    "InputWarning",
    "Results",
    "Study",
    "StudyError",
    "TableError",
    "__version__",
    "load",
    "open_results",
    "run",
]

# Loaded on first use, so that `leslie --help` does not wait for numpy, pandas and xarray.
_MODULES = {
    "study.results": ["Results", "open_results"],
    "study.run": ["run"],
    "study.study": ["Study", "load"],
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
