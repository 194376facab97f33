"""The sizes past which a problem is refused. docs/limits.md states them for users."""

from fapsc_jax.problem.errors import InputError

MAX_CARRIERS = 2_000
MAX_SEGMENTS = 30_000
MAX_STARTS = 4_000_000  # N × M
MAX_ENTRIES = 4096 * 4096  # of one matrix
MAX_INTEGER_COST = 2**63 - 1
MAX_REAL_COST = 1e300  # so that no total overflows
MAX_SEED = 2**32 - 1
MAX_RUNS = 1_000_000


def check_size(carriers: int, segments: int, rows: int) -> None:
    """Refuse a problem whose matrix has `rows` rows, before anything that large is built."""
    for what, count, limit in (
        ("carriers", carriers, MAX_CARRIERS),
        ("segments", segments, MAX_SEGMENTS),
        ("carriers × segments", carriers * segments, MAX_STARTS),
        ("matrix entries", rows * segments, MAX_ENTRIES),
    ):
        if count > limit:
            raise InputError(f"the problem has {count:,} {what}; the limit is {limit:,}")
