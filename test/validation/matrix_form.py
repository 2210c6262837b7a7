"""Makes the rows of reference.json again from the paper's matrix form, and compares the two.

Prints a Markdown table with the stored figures in brackets, and exits with 1 if a row disagrees.
"""

import argparse
import json
import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

# The matrices are too small to gain from threads. BLAS reads this when NumPy is imported.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
from matrix_channel import PRESETS, Complex, Real, Scenario, channel

Row = dict[str, Any]

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text(encoding="utf-8"))
SEED = 1
# Table 3
NOISE_VARIANCE = 10 ** (-30 / 10)
PILOT_FRACTION = 0.2
# With columns of unit norm, a weaker direction counts as null.
NULL = 1e-6
# The standard deviation of rounding to one decimal.
ROUNDING = 0.1 / np.sqrt(12)
# An override that is not here is an error, so that no row is run as another scenario.
OVERRIDES: dict[tuple[str, str], dict[str, Any]] = {
    ("clusters.taper.unit", "db-per-metre"): {"db_per_metre": True},
    ("clusters.gains", "shared"): {"shared_gains": True},
}


@dataclass(frozen=True)
class Figures:
    """Each has a value for MRC, ZF and MMSE."""

    se: Real
    error: Real
    sinr_db: Real
    # The standard deviation of one trial's mean SINR, relative to the mean of all and in dB.
    spread_db: Real


def scenario_of(row: Row) -> Scenario:
    scenario = replace(PRESETS[row["preset"]], users=row["users"])
    for override in row["overrides"].items():
        scenario = replace(scenario, **OVERRIDES[override])
    return scenario


def combined_sinr(V: Complex, H: Complex) -> Real:
    """The SINR of eq. 26."""
    powers = abs(V.conj().T @ H) ** 2
    signal = powers.diagonal().copy()
    np.fill_diagonal(powers, 0)
    return signal / (powers.sum(axis=1) + NOISE_VARIANCE * np.linalg.norm(V, axis=0) ** 2)


def zf_sinr(H: Complex) -> Real:
    """The SINR of eq. 30 for K ≤ M, by an SVD because HᴴH is often too ill-conditioned."""
    norms = np.linalg.norm(H, axis=0)
    _, singular, Vh = np.linalg.svd(np.linalg.qr(H / norms, mode="r"))
    # A user with a part in a null direction is left with an SINR of almost 0.
    inverse_diagonal = singular.clip(NULL) ** -2 @ abs(Vh) ** 2 / norms**2
    return 1 / (NOISE_VARIANCE * inverse_diagonal)


def sinrs(H: Complex) -> Real:
    """A row for each of MRC, ZF and MMSE. A user in outage has 0, and is left out of H."""
    served = H.any(axis=0)
    gamma = np.zeros((3, served.size))
    H = H[:, served]
    # Eq. 31, with the inverse moved to the smaller side of H.
    V_mmse = H @ np.linalg.inv(H.conj().T @ H + NOISE_VARIANCE * np.eye(H.shape[1]))
    gamma[:, served] = combined_sinr(H, H), zf_sinr(H), combined_sinr(V_mmse, H)  # eqs. 28, 30, 32
    return gamma


def simulate(scenario: Scenario, trials: int, rng: np.random.Generator) -> Figures:
    gamma = np.array([sinrs(channel(rng, scenario)) for _ in range(trials)])
    se = (1 - PILOT_FRACTION) * np.log2(1 + gamma).sum(axis=2)  # eq. 27
    sinr = gamma.mean(axis=2)
    return Figures(
        se=se.mean(axis=0),
        error=se.std(axis=0, ddof=1) / np.sqrt(trials),
        sinr_db=10 * np.log10(sinr.mean(axis=0)),
        spread_db=10 / np.log(10) * sinr.std(axis=0, ddof=1) / sinr.mean(axis=0),
    )


def worst_gap(row: Row, found: Figures, trials: int) -> float:
    """The largest difference in combined standard errors, by the same rule as reference.js."""
    gaps = [(found.se - row["se"]) / np.hypot(found.error, row["error"])]
    if "sinrDb" in row:
        # No error is stored for the SINR, so ours stands in, at the stored number of trials.
        error_db = found.spread_db * np.sqrt(1 / trials + 1 / REFERENCE["minTrials"])
        gaps.append((found.sinr_db - row["sinrDb"]) / np.hypot(error_db, ROUNDING))
    return float(np.abs(gaps).max())


def decibels(values: Real) -> str:
    return " / ".join(f"{value:.1f}" for value in values)


def cells_of(row: Row, found: Figures) -> list[str]:
    se = zip(found.se, found.error, row["se"], row["error"], strict=True)
    return [
        ", ".join([row["preset"], *row["overrides"].values()]),
        str(row["users"]),
        *(
            f"{value:.1f} ± {error:.{2 if error < 0.05 else 1}f} ({stored:.1f} ± {its_error:.1f})"
            for value, error, stored, its_error in se
        ),
        decibels(found.sinr_db) + (f" ({decibels(row['sinrDb'])})" if "sinrDb" in row else ""),
    ]


def print_line(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> int:
    rows = dict(enumerate(REFERENCE["rows"], start=1))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--trials", type=int, default=300, metavar="N", help="for each row (default: %(default)s)"
    )
    parser.add_argument(
        "rows", type=int, nargs="*", metavar="ROW", help=f"from 1 to {len(rows)} (default: all)"
    )
    args = parser.parse_args()
    if args.trials < 2:
        parser.error("a standard error needs at least 2 trials")
    numbers = args.rows or list(rows)
    if not set(numbers) <= rows.keys():
        parser.error(f"the rows are numbered from 1 to {len(rows)}")

    sys.stdout.reconfigure(encoding="utf-8")
    print_line("Row", "Scenario", "K", "MRC SE", "ZF SE", "MMSE SE", "Mean SINR, dB", "Worst gap")
    print_line(*["---"] * 8)
    failed = 0
    for number in numbers:
        row = rows[number]
        # A row has its own stream, so its figures do not depend on which others are run.
        found = simulate(scenario_of(row), args.trials, np.random.default_rng([SEED, number]))
        gap = worst_gap(row, found, args.trials)
        print_line(str(number), *cells_of(row, found), f"{gap:.1f}")
        failed += not gap <= REFERENCE["maxSigmas"]  # NaN fails too
    print(f"\n{len(numbers) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
