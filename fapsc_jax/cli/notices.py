"""Show warnings about the input as single lines on standard error."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fapsc_jax.files.messages import InputWarning


@contextmanager
def printed_warnings() -> Iterator[list[str]]:
    """Print each `InputWarning` as it arises, and yield the list that collects them."""
    messages: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        show_others = warnings.showwarning

        def show(message: Warning | str, *details: Any) -> None:
            if not isinstance(message, InputWarning):
                show_others(message, *details)
            elif str(message) not in messages:
                messages.append(str(message))
                over_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
                print(f"{over_bar}fapsc: warning: {message}", file=sys.stderr)

        warnings.showwarning = show  # type: ignore[assignment]
        yield messages
