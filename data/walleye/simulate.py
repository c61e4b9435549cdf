"""Write studies/walleye-simulated.xlsx: a gill-net sample of walleye from no real lake.

Run `python simulate.py` to make the file again.
"""

from datetime import datetime
from pathlib import Path

import numpy as np
import xlsxwriter

from leslie.biology.curves import logistic
from leslie.biology.growth import power_law, von_bertalanffy

SEED = 1
FISH = 400
Z = 0.55
GROWTH = {"l_inf": 680, "k": 0.25, "t0": -0.6}  # mm
LENGTH_CV = 0.07
WEIGHT = {"a": 3.5e-6, "b": 3.18}  # g from mm
MATURITY = {"at_50": 3.2, "at_95": 5.0}  # years
CAUGHT_AT_AGE_1 = 0.3  # older fish are fully open to the nets


def simulate() -> list[tuple[object, ...]]:
    """The header, and a row for each fish."""
    random = np.random.default_rng(SEED)
    ages = np.arange(1.0, 21)
    chance = np.exp(-Z * ages) * np.where(ages == 1, CAUGHT_AT_AGE_1, 1)
    age = random.choice(ages, FISH, p=chance / chance.sum())
    length = von_bertalanffy(age, **GROWTH) * random.normal(1, LENGTH_CV, FISH)
    weight = power_law(length, **WEIGHT) * random.lognormal(0, 0.08, FISH)
    sex = random.choice(["F", "M"], FISH)
    mature = np.where(random.random(FISH) < logistic(age, **MATURITY), "yes", "no")
    ids = [f"SIM-{number:03}" for number in range(1, FISH + 1)]
    whole = (np.rint(values).astype(int) for values in (age, length, weight))
    header = ("Fish ID", "Age", "Length (mm)", "Weight (g)", "Sex", "Mature")
    return [header, *zip(ids, *whole, sex, mature, strict=True)]


if __name__ == "__main__":
    with xlsxwriter.Workbook(Path(__file__).parents[1] / "studies/walleye-simulated.xlsx") as book:
        # A fixed date keeps the file's checksum the same.
        book.set_properties({"title": "Simulated walleye", "created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet("Simulated")
        for row, cells in enumerate(simulate()):
            sheet.write_row(row, 0, cells, book.add_format({"bold": row == 0}))
        sheet.set_column(0, 5, 12)
        sheet.freeze_panes(1, 0)
