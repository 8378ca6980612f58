"""python -m benchmarks [NAME ...] prints a Markdown table."""

import sys

from benchmarks.coefficients import coefficients
from benchmarks.large import growth, heeled, planing, slow_ship
from benchmarks.processes import curve, startup
from benchmarks.solving import fixed, free, nonlinear, study

BENCHMARKS = {
    each.__name__: each
    for each in (
        curve,  # First, since it reads the peak memory of all the processes so far.
        fixed,
        slow_ship,
        growth,
        nonlinear,
        planing,
        heeled,
        free,
        startup,
        coefficients,
        study,
    )
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit(f"Choose from: {', '.join(BENCHMARKS)}")
    print("| Measure | Ours | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for each in BENCHMARKS[name]():
            ratio = each.ours / each.baseline
            target = f"at most {each.at_most:.3g}" + (
                "" if ratio <= each.at_most else ": **missed**"
            )
            cells = [
                each.what,
                *(f"{v:.3g} {each.unit}".strip() for v in (each.ours, each.baseline)),
            ]
            print("|", " | ".join([*cells, f"{ratio:.3g}", target]), "|", flush=True)
