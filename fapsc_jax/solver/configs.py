"""A method and its settings, from a TOML file or from one in presets/ by its name."""

import dataclasses
from collections.abc import Container
from pathlib import Path
from typing import Any

from fapsc_jax.files.documents import check_version
from fapsc_jax.files.messages import about
from fapsc_jax.files.toml import read_toml
from fapsc_jax.problem.errors import InputError, one_of
from fapsc_jax.solver.methods import make_settings

CONFIG_VERSION = 1
PRESETS = ("ng-paper", "ng-tuned")


def load_config(config: str | Path, folder: Path = Path()) -> tuple[str, dict[str, Any]]:
    """The method's name and its settings, checked. A file in `folder` wins over a preset."""
    path = folder / config
    if str(config) in PRESETS and not path.is_file():
        path = Path(__file__).with_name("presets") / f"{config}.toml"
    elif not path.suffix and not path.exists():
        one_of("config", str(config), PRESETS)
    document = read_toml(path)
    with about(path):
        check_version(document, CONFIG_VERSION)
        for key in document:
            one_of("key", key, ("version", "method", "settings"))
        method, settings = document.get("method"), document.get("settings", {})
        if not isinstance(method, str) or not isinstance(settings, dict):
            raise InputError('needs a line such as method = "ng", and its [settings] in a table')
        make_settings(method, settings)
    return method, settings


def chosen_method(method: str | None, config: str | Path | None) -> tuple[str, dict[str, Any]]:
    """The method and settings that `--method` and `--config` ask for. The two must agree."""
    name, settings = load_config(config) if config else (method or "auto", {})
    if method not in (None, name):
        raise InputError(f"{config} is for the method {name}, not {method}")
    return name, settings


def as_begun(settings: Any, recorded: Container[str]) -> Any:
    """The settings to resume with. One that a file has not `recorded` is newer, so it stays off."""
    known = {
        name: value for name, value in dataclasses.asdict(settings).items() if name in recorded
    }
    return type(settings)(**known)
