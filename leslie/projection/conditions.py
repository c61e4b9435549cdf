"""What the projector needs to know: the starting stock, and each year's conditions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from leslie.arrays import FloatArray, Floats
from leslie.biology.life_history import LifeHistory
from leslie.biology.stock_recruit import StockRecruit
from leslie.fishery.fishing import Fishing


@dataclass(frozen=True)
class Start:
    """The stock in year 0."""

    numbers: FloatArray
    hatchery: FloatArray  # those of the numbers that were stocked
    earlier_output: FloatArray  # the reproductive output of each year before 0


@dataclass(frozen=True)
class Conditions:
    """One year. Every array broadcasts to (age, scenario, replicate)."""

    life: LifeHistory
    fishing: Fishing
    curve: StockRecruit
    year_strength: Floats = 1.0  # multiplies wild recruits
    habitat: Floats = 1.0  # multiplies wild recruits, and fish stocked below the first age
    trophy_length: Floats = 0.0
    stocked: Floats = 0.0
    stocked_survivors: Mapping[int, Floats] = field(default_factory=dict)  # by age at release
