"""A run of `machined_radii` against the paper's tables: python benchmarks/machined_published.py [FOLDER]"""

import json
import sys
from pathlib import Path

import pandas as pd

import springfe

GRID = ["aspect_ratio", "spring_index", "helix_angle", "active_coils"]


def agreement(table: pd.DataFrame) -> None:
    both = table[(table.published_status == "ok") & table.relative_radius.notna()]
    published = both.published_relative_radius
    steps = ((both.relative_radius - published) / 0.1).round()
    close = steps.abs() <= (2 * published).clip(lower=1) + 1e-9  # one step, or 20 %
    marks = {"cases": 1, "equal": steps == 0, "larger": steps > 0, "smaller": steps < 0, "close": close}
    counts = pd.DataFrame(marks).groupby(both.aspect_ratio).sum()
    print(f"\n{counts}\nWithin one step or 20 %: {close.sum()} of {len(both)}. The others, and the buckled:")
    buckled = (table.status == "buckled") | (table.published_status == "buckled")
    shown = [
        *GRID,
        "status",
        "relative_radius",
        "published_status",
        "published_relative_radius",
        "deflection",
    ]
    print(table.loc[both.index[~close].union(table.index[buckled]), shown].to_string())


def searches(folder: Path, table: pd.DataFrame) -> None:
    records = (json.loads(path.read_text()) for path in (folder / "cases").glob("*.json"))
    trials = [trial for record in records for trial in record["trials"]]
    failed = sum(trial["status"] == "failed" for trial in trials)
    print(f"\n{failed} of {len(trials)} trials failed.")
    print(table[table.solves > 0][["solves", "cheap_solves", "seconds"]].agg(["mean", "max"]).round(2))


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "runs/machined_radii")
    table = springfe.load(folder).table
    print(pd.crosstab(table.status, table.published_status))
    agreement(table)
    searches(folder, table)
