"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fapsc_jax.problem.result import Progress


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[Progress], None] | None]:
    """Yield a callback for `solve`, or None where nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(total=1.0, desc=label, bar_format=layout, leave=False) as bar:

        def show(now: Progress) -> None:
            facts = {"best": now.best, "bound": now.lower_bound}
            bar.n = now.done
            bar.set_postfix_str(
                ", ".join(f"{k} {v:.8g}" for k, v in facts.items() if v is not None)
            )

        yield show
