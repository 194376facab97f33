"""What a user of the command waits for: start-up, first runs, time limits, and the largest sizes.

python -m experiments.auto_command
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from experiments.contest import command
from fapsc_jax import generate

# kind, carriers, segments, time limit, whether the compile cache starts empty
CASES = (
    ("uniform", 10, 32, 60, True),
    ("uniform", 50, 200, 60, True),
    ("uniform", 50, 200, 60, False),
    ("uniform", 200, 800, 0.5, True),
    ("uniform", 200, 800, 2, True),
    ("uniform", 200, 800, 30, False),
    ("uniform", 500, 2000, 1, True),
    ("uniform", 500, 2000, 60, True),
    ("uniform", 1000, 4000, 60, True),
)


def answer_seconds(*words: str) -> float:
    def once() -> float:
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "fapsc_jax", *words], capture_output=True, check=False
        )
        return time.perf_counter() - began

    return statistics.median(once() for _ in range(5))


def main() -> None:
    for words in (["--help"], ["solve", "missing.json"], ["solve", "paper-1", "--gap", "2"]):
        print(f"fapsc {' '.join(words)}: {answer_seconds(*words):.2f} s")
    print("\n| problem | cache | limit s | command s | status | over bound | peak GB |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        cache = scratch
        for kind, carriers, segments, limit, cold in CASES:
            problem, path = generate(kind, carriers, segments, seed=101), Path(scratch, "p.npz")
            np.savez(path, lengths=problem.lengths, interference=np.asarray(problem.interference))
            cache = tempfile.mkdtemp(dir=scratch) if cold else cache
            seconds, memory, result = command(path, "--time-limit", str(limit), cache=cache)
            total, bound = result["total"], result["lower_bound"]
            over = f"{total / bound - 1:.2%}" if total and bound else "no plan"
            print(
                f"| {problem.name} | {'empty' if cold else 'filled'} | {limit} | {seconds:.2f} "
                f"| {result['status']} | {over} | {memory:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
