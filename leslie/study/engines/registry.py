"""The engines, and which outputs they can give for a study."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from leslie.arrays import FloatArray
from leslie.study.engines import cohort, projection
from leslie.study.engines.block import Block
from leslie.study.outputs import Output
from leslie.study.sections.model import Model


class Engine(Protocol):
    """A module that fills arrays of (year, scenario, replicate) for a block."""

    OUTPUTS: dict[str, Output]

    def applies(self, model: Model) -> bool: ...
    def effort(self, model: Model) -> float: ...
    def simulate(self, block: Block, out: Mapping[str, FloatArray]) -> None: ...


ENGINES: list[Engine] = [cohort, projection]


def outputs_of(engines: Iterable[Engine]) -> dict[str, Output]:
    return {name: output for engine in engines for name, output in engine.OUTPUTS.items()}


def engines_for(models: Sequence[Model]) -> list[Engine]:
    return [engine for engine in ENGINES if all(map(engine.applies, models))]
