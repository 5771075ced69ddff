"""Checks that a build reads ordinary tables as a release does: compare_tables.py RELEASE BUILD

Each table is generated in a clean form, and again with a title, unrelated columns and labels.
Wherever the release reads both to the same shapes, it has read the table rightly, and the build
must give those shapes too.
"""

import random
import subprocess
import sys

TABLES = 600
HEADERS = [
    "x y r",
    "x y radius fill",
    "cx cy rx ry angle stroke stroke_width",
    "x y rx ry rotation color start end",
    "X Y Major Minor Angle",
    "centroid-0 centroid-1 axis_major_length axis_minor_length orientation",
    "X_IMAGE Y_IMAGE A_IMAGE B_IMAGE THETA_IMAGE",
]
TITLES = [
    "",
    "Circle 1 measurements",
    "Line 3",
    "Results of 2024-01-05",
    "# exported by a program",
    "image",
]
EXTRA_NAMES = [
    "id",
    "state",
    "Label",
    "fill.color",
    "radius.x",
    "a",
    "b",
    "theta",
    "area",
    "note",
    "position_x",
]
LABELS = ["SD", "mean", "Max", "ND", "cell7", "median", "Anna"]


def cell(rng: random.Random, name: str, decimals: int) -> str:
    """Return a plausible value for a column."""
    if name in ("fill", "stroke", "color"):
        return rng.choice(["teal", "#ff000080", "gold"])
    is_minor = "minor" in name.lower() or name == "B_IMAGE"
    low, high = (-1.5, 1.5) if name == "orientation" else (1, 9) if is_minor else (10, 90)
    return f"{rng.uniform(low, high):.{rng.choice([0, decimals, decimals])}f}"


def tables(rng: random.Random) -> tuple[str, str]:
    """Return a clean table, and the same table as someone might have saved it."""
    names, decimals = rng.choice(HEADERS).split(), rng.choice([1, 2, 3, 6])
    rows = [names] + [
        [cell(rng, name, decimals) for name in names] for _ in range(rng.randint(1, 12))
    ]
    clean = "\n".join(",".join(row) for row in rows)
    for name in rng.sample(EXTRA_NAMES, rng.randint(0, 4)):
        at, is_text = rng.randint(0, len(rows[0])), name in ("state", "Label", "note", "fill.color")
        rows[0].insert(at, name)
        for number, row in enumerate(rows[1:], 2):
            # In ImageJ's last row such a word does mark a summary.
            label = "last" if number == len(rows) and "Major" in names else rng.choice(LABELS)
            row.insert(at, label if is_text else f"{rng.uniform(100, 900):.2f}")
    separator, end = rng.choice(",;\t "), rng.choice(["\n", "\r\n"])
    return clean, end.join([rng.choice(TITLES), *(separator.join(row) for row in rows), ""])


def shapes(build: str, table: str) -> bytes | None:
    """Return the shapes that a build reads from a table, or None if it refuses it."""
    command = [build, "render", "-", "--size", "99x99", "--format", "csv", "-o", "-"]
    done = subprocess.run(command, input=table.encode(), capture_output=True, check=False)
    return None if done.returncode else done.stdout


def main(release: str, build: str) -> None:
    """Exit with the first table that the build reads differently."""
    compared = 0
    for seed in range(TABLES):
        clean, saved = tables(random.Random(seed))
        right = shapes(release, clean)
        if right is not None and shapes(release, saved) == right:
            compared += 1
            if shapes(build, saved) != right:
                sys.exit(f"{build} does not read this table as {release} does:\n{saved}")
    if compared < TABLES / 3:
        sys.exit(f"{release} read only {compared} of {TABLES} tables")
    print(f"{compared} tables are read as {release} reads them")


if __name__ == "__main__":
    main(*sys.argv[1:])
