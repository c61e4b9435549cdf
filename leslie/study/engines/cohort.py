"""The engine that follows a cohort month by month, and its outputs."""

from collections.abc import Mapping

from leslie.arrays import FloatArray
from leslie.study.engines.block import Block
from leslie.study.outputs import Output
from leslie.study.sections.model import Model

OUTPUTS: dict[str, Output] = {}


def applies(model: Model) -> bool:
    return model.cohort is not None


def effort(model: Model) -> float:
    return 1.0


def simulate(block: Block, out: Mapping[str, FloatArray]) -> None:
    raise NotImplementedError
