"""EqSim's job, 400 runs by 37 targets by 200 years, against EqSim's own speed.

    python -m benchmarks.eqsim [ASSESSMENT]

EqSim (msy 0.1.19) does 38,000 stock-years on 7 to 8 ages in the time that Python 3.11 takes for
the yardstick below. Each timing starts from an empty cache, on one thread, and includes the random
numbers and the quantiles. With no assessment, it uses the template's stock of 8 ages, with its
weights and fishing pattern made to differ between years as real ones do.
"""

import sys
import time
from dataclasses import replace

import numpy as np

from quotalab.analysis.reference_points import reference_points, scan
from quotalab.cache import forget_all
from quotalab.readers import read_files, read_path
from quotalab.readers.template import template_csv
from quotalab.stocks.imported import ImportedStock

EQSIM_STOCK_YEARS_PER_YARDSTICK = 38_000
RUNS, YEARS, TARGETS = 400, 200, np.linspace(0, 0.9, 37)
JOB = {
    "rule.kind": "ramp",
    "rule.limit": 0,
    "errors.advice_sd": 0.212,
    "errors.advice_autocorrelation": 0.423,
    "run.replicates": RUNS,
    "run.years": YEARS,
    "run.score_years": 50,
}


def made_up():
    plain, random = read_files({"made-up.csv": template_csv()}), np.random.default_rng(1)
    varied = {
        name: plain.tables[name] * random.lognormal(0, 0.1, plain.tables[name].shape)
        for name in ("stock_weight", "catch_weight", "landings_weight", "f")
        if name in plain.tables
    }
    return replace(plain, tables=dict(plain.tables) | varied)


def seconds(work):
    times = []
    for _ in range(5):
        forget_all()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def main():
    assessment = read_path(sys.argv[1]) if len(sys.argv) > 1 else made_up()
    yardstick = seconds(lambda: sum(i * i for i in range(5_000_000)))
    stock_years = RUNS * YEARS * len(TARGETS)
    eqsim = stock_years / EQSIM_STOCK_YEARS_PER_YARDSTICK * yardstick
    print(f"{assessment.name}, {len(assessment.ages)} ages; Python {sys.version.split()[0]}")
    print(f"yardstick {yardstick:.3f} s, so EqSim would take {eqsim:.1f} s")
    for model in ("ricker", "mixed"):
        job = ImportedStock(assessment, {"recruitment.model": model}).defaults.replace(JOB)
        scan(job, [0.3])  # compiles
        taken = seconds(lambda job=job: scan(job, TARGETS, threads=1))
        whole = seconds(lambda job=job: reference_points(job, threads=1))
        print(
            f"{model}: {taken * 1e3:.0f} ms, {taken / stock_years * 1e9:.0f} ns a stock-year, "
            f"{eqsim / taken:.0f} times as fast as EqSim; all the points {whole * 1e3:.0f} ms"
        )


if __name__ == "__main__":
    main()
