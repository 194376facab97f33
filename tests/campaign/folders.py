import csv


def table(folder, name="results"):
    with (folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def keyed_files(folder):
    """The files that follow from the keys alone."""
    return [
        (folder / f"{name}.csv").read_bytes() for name in ("results", "histories", "comparisons")
    ]


def parts(folder):
    return sorted((folder / "parts").glob("*.json"))
