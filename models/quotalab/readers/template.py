"""A tidy table to fill in, holding a made-up stock so that it can be tried as it stands."""

import csv
import io

import numpy as np

COLUMNS = (
    "year",
    "age",
    "numbers_thousands",
    "f_per_year",
    "m_per_year",
    "stock_weight_kg",
    "catch_weight_kg",
    "maturity_proportion",
    "f_before_spawning",
    "m_before_spawning",
    "landed_share",
    "landings_weight_kg",
)


def template_rows() -> list[list[str | float]]:
    """Thirty years of a cod-like stock that is fished down and then partly rebuilt."""
    random = np.random.default_rng(11)
    ages = np.arange(1, 9)
    weight, catch_weight = (9 * (1 - np.exp(-0.25 * (ages + lag))) ** 3 for lag in (0.3, 0.8))
    maturity = 1 / (1 + np.exp(-2.0 * (ages - 3.5)))
    selectivity = 1 / (1 + np.exp(-2.0 * (ages - 2.5)))
    numbers = 30_000 * np.exp(-0.4 * (ages - 1))
    rows: list[list[str | float]] = [list(COLUMNS)]
    for year, pressure in enumerate(np.interp(range(30), [0, 17, 29], [0.2, 0.95, 0.35]), 1995):
        f = pressure * selectivity
        for i, age in enumerate(ages):
            values = (numbers[i], f[i], 0.2, weight[i], catch_weight[i], maturity[i], 0, 0, 1)
            rounded = [float(f"{value:.5g}") for value in (*values, catch_weight[i])]
            rows.append([year, f"{age}+" if age == ages[-1] else int(age), *rounded])
        ssb = numbers @ (weight * maturity)
        survivors = numbers * np.exp(-f - 0.2)
        recruits = 1.1 * ssb / (1 + ssb / 35_000) * random.lognormal(0, 0.35)
        numbers = np.r_[recruits, survivors[:-2], survivors[-2:].sum()]
    return rows


def template_csv() -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(template_rows())
    return text.getvalue().encode()


def template_workbook() -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    for row in template_rows():
        book.active.append(row)
    book.active.freeze_panes = "C2"
    for column in book.active.columns:
        book.active.column_dimensions[column[0].column_letter].width = len(column[0].value) + 3
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
