import os

import pytest

from fapsc_jax.runtime import cache
from fapsc_jax.runtime.cache import Cache, open_cache


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_nothing_is_read_that_others_could_have_written(monkeypatch, tmp_path):
    monkeypatch.setenv("FAPSC_CACHE_DIR", str(folder := tmp_path / "cache"))
    open_cache().write("a", b"code")
    [entry] = folder.iterdir()
    assert [path.stat().st_mode & 0o077 for path in (folder, entry)] == [0, 0]
    assert open_cache().read("a") == b"code"
    entry.chmod(0o666)
    assert open_cache().read("a") is None
    folder.chmod(0o777)
    with pytest.warns(RuntimeWarning, match="others can write"):
        assert open_cache() is None


def test_a_full_cache_drops_its_own_entries_that_were_used_longest_ago(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "MOST_BYTES", 3500)
    (tmp_path / "notes.txt").write_bytes(bytes(9000))
    store = Cache(tmp_path)
    for age, name in enumerate("abc"):
        store.write(name, bytes(1000))
        os.utime(tmp_path / f"{name}.fapsc", (age, age))
    store.read("a")
    store.write("d", bytes(1000))
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["a", "c", "d", "notes"]


def test_a_folder_that_cannot_be_used_costs_nothing_but_time(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FAPSC_CACHE_DIR", str(tmp_path / "file/cache"))
    assert open_cache() is None
    gone = Cache(tmp_path / "gone")
    gone.write("a", b"code")
    assert gone.read("a") is None
