import subprocess
import sys

import pytest

from fapsc_jax import InputError, bundled, ng


@pytest.mark.parametrize(
    "values",
    [
        {"population": 1},
        {"population": 2.5},
        {"crossover_rate": 1.1},
        {"mutation_rate": -0.1},
        {"mutation_rate": float("nan")},
        {"generations": -1},
        {"mutation_flips": "1"},
        {"tournament": True},
        {"local_search": 10**6},
    ],
)
def test_bad_settings_are_named(values):
    with pytest.raises(InputError, match=next(iter(values))):
        ng.Settings(**values)


def test_prepare_names_a_wrong_argument():
    with pytest.raises(InputError, match="settings must be a Settings, not dict"):
        ng.prepare(bundled("paper-1"), "total", {})


def test_settings_need_no_jax():
    code = "import sys, fapsc_jax.ng as ng; ng.Settings(); sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_mutation_flips_scale_the_rate():
    assert ng.Settings(mutation_flips=2).flip_rate(200) == 0.01
    assert ng.Settings(mutation_flips=9).flip_rate(4) == 1
