"""A random plant in a random form gives the same problem or a refusal, and never another problem.

Under headings that are all known, and with nothing doubtful beside them, it gives the problem at once.
"""

import csv
import io
import os
import random
from collections import Counter

import numpy as np
import pytest

from floorshift.files.reading import examine
from untidy import problems_by_answers

QUICK, TRIES = 50, int(os.environ.get("FLOORSHIFT_FORM_TRIES", "150"))
SEEDS = [
    pytest.param(range(QUICK), id="first"),
    pytest.param(range(QUICK, TRIES), id="rest", marks=pytest.mark.thorough),
]
ALPHABETS = [
    ("bdgklmnprstvz", "aeiou"),
    ("čłńřšžkmt", "áąěůy"),
    ("бвгдклмнпрст", "аеиоу"),
    ("工区量表部車", "間計合"),
]


class Writer:
    """Makes up a plant, and writes its tables with made-up words or, if `clear`, with known ones."""

    def __init__(self, seed, clear=False):
        self.clear, self.rng = clear, random.Random(seed)
        rng = self.rng
        self.letters, self.used = rng.choice(ALPHABETS), set()
        self.size = size = rng.randint(4, 14)
        naming = rng.choice(["words", "words", "codes", "letters", "numbers"])
        self.names = [
            {"words": self.word(), "codes": f"M{at + 1:02}", "letters": chr(65 + at), "numbers": at + 1}[
                naming
            ]
            for at in range(size)
        ]
        self.density, self.scale = rng.choice([0.1, 0.3, 0.5, 1]), rng.choice([9, 100, 100, 5000])
        self.flows = [self.some_flows() for _ in range(rng.choice([1, 1, 1, 2, 3]))]
        self.side = rng.choice([None, None, "areas", "sizes", "distances"])
        self.sizes = [[rng.randint(4, 24) / 2 for _ in range(2)] for _ in range(size)]
        self.areas = [width * length for width, length in self.sizes]
        spots = np.column_stack(np.divmod(range(size), rng.randint(2, 5)))
        self.distances = np.abs(spots[:, None] - spots).sum(axis=2) * rng.choice([1, 7.5, 12])

    def word(self):
        word = "".join(self.rng.choice(letters) for _ in range(3) for letters in self.letters).capitalize()
        if any(sum(a != b for a, b in zip(word, other, strict=True)) < 3 for other in self.used):
            return self.word()
        self.used.add(word)
        return word

    def label(self, *known):
        return self.rng.choice(known) if self.clear else self.word()

    def some_flows(self):
        rng, size = self.rng, self.size
        flows = np.array(
            [
                [rng.randint(1, self.scale) * (rng.random() < self.density) for _ in range(size)]
                for _ in range(size)
            ]
        )
        tour = rng.sample(range(size), size)
        flows[tour[:-1], tour[1:]] = [rng.randint(1, self.scale) for _ in tour[1:]]
        np.fill_diagonal(flows, 0)
        return flows

    def chart(self, matrix, style):
        rng = random.Random(style)
        blank, diagonal = rng.choice([0, 0, None, "-"]), rng.choice([0, None, "-", "x"])
        body = [
            [diagonal if i == j else cell or blank for j, cell in enumerate(row)]
            for i, row in enumerate(matrix.tolist())
        ]
        rows = [
            [rng.choice([None, self.corner]), *self.names],
            *([name, *row] for name, row in zip(self.names, body, strict=True)),
        ]
        totals = rng.choice(["", "", "across", "down", "across down"]) if matrix is not self.distances else ""
        if "across" in totals:
            rows = [
                [*row, total]
                for row, total in zip(rows, [self.total, *matrix.sum(axis=1).tolist()], strict=True)
            ]
        if "down" in totals:
            grand = [rng.choice([None, int(matrix.sum())])] * ("across" in totals)
            rows.append([rng.choice([self.total, self.other_total]), *matrix.sum(axis=0).tolist(), *grand])
        return rows

    def listed(self, matrix, style):
        rng = random.Random(style)
        rows = [[self.names[i], self.names[j], matrix[i, j].item()] for i, j in np.argwhere(matrix)]
        if rng.random() < 0.3:
            rng.shuffle(rows)
        rows = [self.headings[:3], *rows, *[[self.total, None, matrix.sum().item()]] * (rng.random() < 0.3)]
        if rng.random() < 0.2 and rows[-1][1]:
            rows = [[number or self.headings[3], *row] for number, row in enumerate(rows)]
        return rows

    def tables(self):
        """Each table with a name for its sheet or file."""
        rng, style = self.rng, self.rng.random()
        known = ("From/To", "Total", "Total in", "Flows", "From", "To", "Amount", "No")
        self.corner, self.total, self.other_total, stem, *self.headings = map(self.label, known)
        stem += " period" * (self.clear and bool(self.flows[1:]))
        form, first = rng.choice([self.chart, self.chart, self.listed]), rng.choice([1, 2027])
        tables = [
            (f"{stem} {first + t}" if self.flows[1:] else stem, form(one, style))
            for t, one in enumerate(self.flows)
        ]
        if self.side == "distances":
            tables.append((self.label("Distances"), self.chart(self.distances, rng.random())))
        elif self.side:
            labels = ["Area"] if self.side == "areas" else ["Width", "Length"]
            labels = labels if self.clear or rng.random() < 0.5 else [self.word() for _ in labels]
            columns = [[area] for area in self.areas] if self.side == "areas" else self.sizes
            rows, chart = [labels, *columns], tables[0][1]
            where = rng.choice(
                ["apart", "across", "beside", "above"] if form == self.chart else ["apart", "across"]
            )
            if where == "beside":
                chart[:] = [
                    [*row, *more] for row, more in zip(chart, [*rows, [None] * len(labels)], strict=False)
                ]
            elif where == "above":
                chart[:0] = map(list, zip(*rows, strict=True))
            else:
                rows = [
                    [name, *row] for name, row in zip([self.label("Machine"), *self.names], rows, strict=True)
                ]
                tables.append(
                    (self.word(), rows if where == "apart" else [*map(list, zip(*rows, strict=True))])
                )
        return tables

    def files(self, text, book):
        rng, tables = self.rng, self.tables()
        kind, title = rng.choice(["sheets", "files", "files", "stacked"]), f"{self.word()} {self.word()}"
        if kind == "stacked":
            tables = [("table", [row for name, rows in tables for row in ([name], *rows, [])])]
        above, indent = rng.choice([[], [], [[title]], [[title], []]]), [None] * rng.choice([0, 0, 1])
        tables = {name: [[*indent, *row] for row in [*above, *rows]] for name, rows in tables}
        if kind == "sheets":
            scratch = [[rng.choice([None, rng.randint(1, 99), title]) for _ in range(5)] for _ in range(3)]
            if self.clear:  # Stray numbers could be coordinates, or the sides of the floor.
                scratch = [[cell and title for cell in row] for row in scratch]
            return [book(tables | ({self.word(): scratch} if rng.random() < 0.3 else {}))]
        separator, names = rng.choice(",;\t|"), []
        for name, rows in tables.items():
            if separator == ";":
                rows = [
                    [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows
                ]
            csv.writer(out := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(rows)
            names.append(text("\ufeff" + out.getvalue(), f"{name}.csv"))
        return names

    def is_in(self, problem):
        names, keys = list(map(str, self.names)), problem.as_dict()
        if sorted(problem.departments) != sorted(names):
            return False
        order = [problem.departments.index(name) for name in names]
        found = {
            "areas": "areas" in keys and problem.areas[0, order].tolist() == self.areas,
            "sizes": keys.get("sizes") == dict(zip(names, self.sizes, strict=True)),
            "distances": np.array_equal(keys.get("distances"), self.distances),
            None: not keys.keys() & {"areas", "sizes", "distances"},
        }
        return found[self.side] and np.array_equal(problem.flows[:, order][:, :, order], self.flows)


class Export(Writer):
    """Makes up routings, and writes them as a planning system would, with columns that may mislead."""

    def __init__(self, seed, clear=False):
        super().__init__(seed, clear)
        rng, self.side = self.rng, self.rng.choice([None, None, "sizes"])
        self.names = [name if isinstance(name, str) else 10 * name for name in self.names]
        tour = rng.sample(range(self.size), self.size)
        self.routes = [tour, *(rng.sample(tour, rng.randint(2, 4)) for _ in range(rng.randint(3, 9)))]
        self.years = [2027, 2028, 2029][: rng.choice([1, 1, 2, 3])]
        self.loads = [[rng.randint(5, 900) for _ in self.years] for _ in self.routes]
        self.flows = np.zeros((len(self.years), self.size, self.size))
        for route, loads in zip(self.routes, self.loads, strict=True):
            self.flows[:, route[:-1], route[1:]] += np.array(loads)[:, None]

    def heading(self, *usual):
        return self.rng.choice(usual) if self.clear or self.rng.random() < 0.9 else self.word()

    def records(self):
        """A dict for each product, and further ones for accounts that are not meant."""
        rng = self.rng
        packs = ["Container size", "Pallet qty", "Pcs per tote", "Lot size"]
        pack = rng.choice([None, self.heading(*packs[: 3 if self.clear else 4])])
        amount = self.heading("Demand", "Yearly Qty", "Forecast", "Volume")
        others = ["Cycle time", "Unit price", "Weight per piece", self.word()]
        others = rng.sample(others[: 2 if self.clear else 4], rng.randint(0, 2))
        accounts = [["Case", "Base", "High", "Low"], [self.word(), "Plan", "Actual"], ["Revision", 2, 1]]
        label, meant, *rest = rng.choice([[None, None]] * 3 + accounts * (not self.clear))
        for at, (route, loads) in enumerate(zip(self.routes, self.loads, strict=True)):
            size, numbers = rng.choice([4, 12, 50]) if pack else 1, [rng.randint(11, 99) / 10 for _ in others]
            for account in [meant, *rest]:
                more = 1 + (account != meant)
                headings = self.years if self.years[1:] else [amount]
                record = {"part": f"K-{100 + at}", "route": route} | ({label: account} if label else {})
                record |= {heading: n * size * more for heading, n in zip(headings, loads, strict=True)}
                yield record | ({pack: size} if pack else {}) | dict(zip(others, numbers, strict=True))

    def tables(self):
        rng, records = self.rng, list(self.records())
        part, further = self.heading("Part", "Item No", "SKU"), list(records[0])[2:]
        is_apart = rng.random() < 0.3
        own = [] if is_apart else further
        firsts = list({record["part"]: record for record in records}.values()) if is_apart else records
        if rng.random() < 0.5:
            rows = [[part, self.heading("Route", "Routing"), *own]]
            rows += (
                [r["part"], " > ".join(str(self.names[at]) for at in r["route"]), *map(r.get, own)]
                for r in firsts
            )
        else:
            rows = [[part, self.heading("Op No", "Seq"), self.heading("Work Centre", "Machine"), *own]]
            for r in firsts:
                rows += (
                    [r["part"], 10 * n, self.names[at], *map(r.get, own)]
                    for n, at in enumerate(r["route"], 1)
                )
        tables = [(self.word(), rows)]
        if is_apart:
            tables.append(
                (self.word(), [[part, *further], *([r["part"], *map(r.get, further)] for r in records)])
            )
        if self.side:
            unit, scale = rng.choice([("m", 1), ("mm", 1000), ("cm", 100)])
            sizes = (
                [name, *(scale * side for side in sides)]
                for name, sides in zip(self.names, self.sizes, strict=True)
            )
            tables.append((self.word(), [["Machine", f"Width ({unit})", f"Length ({unit})"], *sizes]))
            tables.append((self.word(), [["Floor width (m)", 90], ["Floor height (m)", 70]]))
        return tables


def outcome(writer, text, book):
    files = writer.files(text, book)
    if problem := examine(files, {}).problem:
        return "read" if writer.is_in(problem) else "misread"
    return "asked" if any(map(writer.is_in, problems_by_answers(files))) else "refused"


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", [Writer, Export])
def test_no_form_gives_another_problem_and_nearly_all_give_the_plant(kind, seeds, text, book):
    outcomes = {seed: outcome(kind(seed), text, book) for seed in seeds}
    assert not [seed for seed, found in outcomes.items() if found == "misread"]
    assert Counter(outcomes.values())["refused"] < 0.03 * len(seeds)


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", [Writer, Export])
def test_every_clear_form_is_read_at_once(kind, seeds, text, book):
    outcomes = {seed: outcome(kind(seed, clear=True), text, book) for seed in seeds}
    assert not {seed: found for seed, found in outcomes.items() if found != "read"}
