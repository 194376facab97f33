import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from fapsc_jax import InputError, Problem, bundled
from fapsc_jax.files import limits
from fapsc_jax.io.matrices.problems import load_problem, problem_json
from fapsc_jax.problem.model import fingerprint

SAMPLES = Path(__file__).parents[1] / "samples"
PAPER = bundled("paper-1")
MATRIX = PAPER.interference.astype(float).filled(np.inf)


def load_text(tmp_path, text, **options):
    (tmp_path / "p.json").write_text(text)
    return load_problem(tmp_path / "p.json", **options)


def test_the_stored_sample_still_opens():
    problem = load_problem(SAMPLES / "problem-v1.json")
    assert problem.name == "sample"
    assert problem.start_costs.tolist() == [[4, None, 1, 0], [2, 9007199254740993, 3, None]]
    assert problem.separation.tolist() == [[0, 2], [3, 0]]


@given(st.data())
def test_json_round_trip(tmp_path_factory, data):
    lengths = data.draw(st.lists(st.integers(1, 2), min_size=1, max_size=3))
    kind = data.draw(st.sampled_from(["interference", "start_costs"]))
    cost = data.draw(st.sampled_from([st.integers(0, 2**63 - 1), st.floats(0, 1e300)]))
    rows = sum(lengths) if kind == "interference" else len(lengths)
    matrix = [[data.draw(st.none() | cost) for _ in range(3)] for _ in range(rows)]
    guard, name = data.draw(st.integers(0, 2)), data.draw(st.text(max_size=5))
    problem = Problem(lengths, **{kind: matrix}, guard=guard, name=name)
    again = load_text(tmp_path_factory.getbasetemp(), problem_json(problem))
    assert again.name == name
    assert getattr(again, kind).tolist() == getattr(problem, kind).tolist()
    assert (again.separation == problem.separation).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"lengths": [1], "interferance": [[1]]}', "did you mean 'interference'"),
        ('{"lengths": [1], "lengths": [1], "interference": [[1]]}', "'lengths' is given twice"),
        ('{"lengths": [1], "interference": [[1, NaN]]}', "row 1, column 2: nan is not a number"),
        ('{"version": 3, "novelty": 1}', "version 3, but this release reads up to 2"),
        ('{"lengths": [1], "interference": [[1]], "name": 3}', "name must be text"),
        ('{"lengths": [1],\n "interference": [[1,]]}', "line 2, column"),
        ('{"interference": [[1]]}', "lengths are missing"),
        ('{"lengths": [1], "interference": [[1e999]]}', "too large"),
        ('{"lengths": [1], "interference": [[' + "9" * 5000 + "]]}", "thousands of digits"),
        ("[" * 100_000, "levels of nesting; the limit is 32"),
        ("7", "must hold an object"),
        ("", "is empty"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json(tmp_path, text, message):
    with pytest.raises(InputError, match=f"p.json: .*{message}"):
        load_text(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_in_any_unicode_encoding(tmp_path, encoding):
    (tmp_path / "p.json").write_bytes(problem_json(PAPER).encode(encoding))
    assert fingerprint(load_problem(tmp_path / "p.json")) == fingerprint(PAPER)


def test_brackets_in_a_name_are_not_nesting(tmp_path):
    text = json.dumps({"name": '\\"' + "[" * 99, "lengths": [1], "interference": [[1]]})
    assert load_text(tmp_path, text).name.endswith("[[[")


def test_bundled_names_and_missing_files(tmp_path):
    assert fingerprint(load_problem("paper-1")) == fingerprint(PAPER)
    with pytest.raises(InputError, match="did you mean 'paper-1'"):
        load_problem("paper1")
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        load_problem(tmp_path / "absent.csv")


def test_array_files(tmp_path):
    np.save(tmp_path / "a.npy", MATRIX)
    np.savez_compressed(tmp_path / "b.npz", interference=MATRIX, lengths=PAPER.lengths)
    savemat(tmp_path / "c.mat", {"E": MATRIX, "L": [1.0, 2.0, 1.0, 2.0], "note": "text"})
    savemat(tmp_path / "d.mat", {"E": sparse.csc_matrix(MATRIX), "other": np.eye(3)})
    for problem in (
        load_problem(tmp_path / "a.npy", lengths=[1, 2, 1, 2]),
        load_problem(tmp_path / "b.npz"),
        load_problem(tmp_path / "c.mat"),
        load_problem(tmp_path / "d.mat", lengths=[1, 2, 1, 2], sheet="E"),
    ):
        assert fingerprint(problem) == fingerprint(PAPER)
    with pytest.raises(InputError, match="name the matrix with --sheet"):
        load_problem(tmp_path / "d.mat", lengths=[1, 2, 1, 2])


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("name", ["a.npy", "b.npz", "c.npy", "d.pkl"])
def test_no_pickle_is_loaded(tmp_path, name):
    objects = np.array([[Touch(tmp_path / "loaded")]])
    np.save(tmp_path / "a.npy", objects)
    np.savez(tmp_path / "b.npz", interference=objects)
    for plain in ("c.npy", "d.pkl"):
        (tmp_path / plain).write_bytes(pickle.dumps(objects))
    with pytest.raises(InputError):
        load_problem(tmp_path / name, lengths=[1])
    assert not (tmp_path / "loaded").exists()


def test_oversized_files_are_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="1,000,000,000,000 entries; the limit"):
        load_problem(tmp_path / "a.npy")
    monkeypatch.setattr(limits, "MAX_MATRIX_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "b.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("interference.npy", bytes(2**21))
    with pytest.raises(InputError, match="bytes once unpacked"):
        load_problem(tmp_path / "b.npz")
    (tmp_path / "c.csv").write_bytes(bytes(2**21))
    with pytest.raises(InputError, match="larger than the limit of 1 MiB"):
        load_problem(tmp_path / "c.csv")


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.mat", "a.xlsx"])
def test_damaged_files(tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04 and then nothing that belongs here")
    with pytest.raises(InputError, match="cannot be read as"):
        load_problem(tmp_path / name, lengths=[1])


def test_version_2_keeps_todays_starts_and_the_cap_on_moves():
    sample = Path(__file__).parents[1] / "samples" / "problem-v2.json"
    problem = load_problem(sample)
    assert (problem.today.tolist(), problem.max_moves) == ([2, -1], 1)
    assert problem_json(problem) == sample.read_text()


def test_a_matlab_string_does_not_hide_the_matrix():
    path = Path(__file__).parents[4] / "shared" / "awkward" / "mat-with-string-a.mat"
    if not path.exists():
        pytest.skip("needs the shared files, since SciPy cannot write a string object")
    assert load_problem(path).interference.shape == (3, 4)
