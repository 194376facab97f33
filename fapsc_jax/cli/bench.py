"""Measure NG on JAX's default device and the default method on the cores, and check both.

Cold is the first solve, with nothing compiled or cached; warm is the same solve again. The check
repeats the work in another process on one CPU device. The exit status is 1 if a result differs.

Example:
  fapsc bench --runs 256
"""

import argparse
import json
import os
import platform
import subprocess
import sys
from typing import Any

from fapsc_jax import __version__
from fapsc_jax.cli.runtime import configure_jax
from fapsc_jax.ng.settings import Settings
from fapsc_jax.problem import limits
from fapsc_jax.problem.catalog import bundled
from fapsc_jax.problem.errors import InputError, whole_number
from fapsc_jax.problem.result import Result
from fapsc_jax.runtime.machine import cores, processor
from fapsc_jax.solver.solve import solve

_CHECKED_RUNS = 4
_ROW = "{:<16} {:>8} {:>8} {:>14} {:>9}  {:<9} {}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--problem", default="standin-9", metavar="NAME", help="a bundled one (default %(default)s)"
    )
    parser.add_argument(
        "--runs", type=int, default=32, metavar="R", help="in NG's batch (default %(default)s)"
    )
    parser.add_argument(
        "--generations", type=int, default=1000, metavar="G", help="of NG (default %(default)s)"
    )


def main(args: argparse.Namespace) -> int:
    problem, settings = bundled(args.problem), Settings(generations=args.generations)
    batch = whole_number("runs", args.runs, 1, limits.MAX_RUNS)
    configure_jax()
    import jax

    from fapsc_jax.runtime.compiling import forget_compiled

    jax.config.update("jax_enable_compilation_cache", False)
    print(f"{hardware()}\n{problem.name}, {problem.carriers}×{problem.segments}\n")
    print(_ROW.format("", "cold s", "warm s", "individuals/s", "total", "status", "CPU check"))

    def measure(label: str, individuals: int, reference: dict[str, Any], **options: Any) -> bool:
        forget_compiled()
        cold, warm = solve(problem, **options), solve(problem, **options)
        times = [f"{sum(result.seconds):.2f}" for result in (cold, warm)]
        rate = f"{individuals / sum(warm.seconds):,.0f}" if individuals else "-"
        same = _agrees(cold, reference) and _agrees(warm, reference)
        verdict = "agrees" if same else "DIFFERS"
        print(_ROW.format(label, *times, rate, str(warm.total), warm.status, verdict), flush=True)
        return same

    flags = {"method": "ng", "runs": min(batch, _CHECKED_RUNS), "generations": args.generations}
    reference, agreed = _on_cpu(args.problem, flags), []
    for runs in sorted({1, batch}):
        individuals = runs * settings.population * (settings.generations + 1)
        label = f"ng, {runs} run{'s' * (runs > 1)}"
        agreed.append(measure(label, individuals, reference, **flags | {"runs": runs}))
    agreed.append(measure("auto", 0, _on_cpu(args.problem, {})))
    return 0 if all(agreed) else 1


def hardware() -> str:
    """The devices, processor and software of this process. It imports JAX."""
    import jax

    from fapsc_jax.runtime.devices import local_devices

    devices = local_devices()
    model = processor().get("model name") or platform.processor() or platform.machine()
    return (
        f"{len(devices)} × {devices[0].device_kind} device; {model}, {cores()} cores; "
        f"{platform.system()}; JAX {jax.__version__}; fapsc {__version__}"
    )


def _on_cpu(problem: str, flags: dict[str, Any]) -> dict[str, Any]:
    """What `fapsc solve --json` prints on one CPU device."""
    command = [sys.executable, "-m", "fapsc_jax", "solve", problem, "--json"]
    command += [f"--{name}={value}" for name, value in flags.items()]
    alone = {"JAX_PLATFORMS": "cpu", "JAX_NUM_CPU_DEVICES": "1", "XLA_FLAGS": ""}
    done = subprocess.run(command, env=os.environ | alone, capture_output=True, text=True)
    if not done.stdout:
        raise InputError(f"the check on the CPU failed: {done.stderr.strip()[-200:]}")
    return dict(json.loads(done.stdout))


def _agrees(result: Result, reference: dict[str, Any]) -> bool:
    """NG repeats exactly. The default method may be cut short, but no bound may pass a plan."""
    found = result.to_dict()
    if result.method == "ng":
        return all(a == b for a, b in zip(found["runs"], reference["runs"], strict=False))
    totals = found["total"], reference["total"]
    bounds = found["lower_bound"] or 0, reference["lower_bound"] or 0
    return None not in totals and max(bounds) <= min(totals)
