import os

import pytest

from fapsc_jax import InputError
from fapsc_jax.files.output import check_output, write_atomically
from fapsc_jax.files.toml import read_toml


def test_an_input_is_never_written_over_by_any_name(tmp_path):
    (source := tmp_path / "in.csv").write_text("mine")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    for name in ("in.csv", "soft.csv", "hard.csv", f"../{tmp_path.name}/in.csv", "new/../in.csv"):
        with pytest.raises(InputError, match="is an input"):
            write_atomically(tmp_path / name, "theirs", inputs=["paper-1", source])
    assert source.read_text() == "mine"


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(path := tmp_path / "new" / "plan.csv", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"plan\.csv: No space left"):
        write_atomically(path, "new")
    assert list(path.parent.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    (path := tmp_path / "plan.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to(path)
    write_atomically(tmp_path / "link.csv", "é")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == ("é".encode(), 0o600)


def test_bad_outputs(tmp_path):
    (tmp_path / "file").touch()
    cases = {".": "is a folder", "a.pdf": "must end in one of .csv", "file/a.csv": "not a folder"}
    for name, message in cases.items():
        with pytest.raises(InputError, match=message):
            check_output(tmp_path / name, suffixes=[".csv"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_toml(tmp_path, encoding):
    (path := tmp_path / "a.toml").write_bytes('name = "é"\r\n'.encode(encoding))
    assert read_toml(path) == {"name": "é"}
    for text, message in (("a = ", "not valid TOML"), ("a = " + "[" * 5000, "nesting")):
        path.write_bytes(text.encode(encoding))
        with pytest.raises(InputError, match=rf"a\.toml: .*{message}"):
            read_toml(path)
