"""The plant, as planners and programs of several countries write it."""

from itertools import pairwise

import numpy as np

from untidy import (
    APART,
    AREAS,
    BARE,
    BOTH,
    BOTH_WAYS,
    BY_NUMBER,
    CODES,
    DRAWN,
    FAR,
    FLOWS,
    FROM_0,
    HALL,
    LATER,
    LENGTHS,
    MOVES,
    NAMES,
    NUMBERED,
    NUMBERS,
    PAIRS,
    POINTS,
    RATED,
    ROOMY,
    ROUTES,
    SIDES,
    SIZED,
    STOPS,
    TWO,
    WEIGHED,
    WIDE,
    WIDTHS,
    beside,
    chart,
    lines,
    listed,
    records,
    summed,
    turned,
)

READ = {
    "remarks in words": (
        {
            "a.txt": "".join(
                f"{' '.join(map(str, row))}   ; z {n}\n" for n, row in zip(NAMES, BARE, strict=True)
            )
        },
        BY_NUMBER,
    ),
    "totals under two words": ({"a.csv": summed(chart(), "Lähtevät", "Saapuvat")}, {}),
    "totals first": (
        {
            "a.csv": [
                [r[0], r[-1], *r[1:-1]]
                for r in (lambda s: [s[0], s[-1], *s[1:-1]])(summed(chart(), "合計", "合計"))
            ]
        },
        {},
    ),
    "totals of a bare chart": ({"a.csv": [row[1:] for row in summed(chart(), 0, 0)[1:]]}, BY_NUMBER),
    "totals of a numbered chart": (
        {"a.csv": summed(chart(down=NUMBERS, across=NUMBERS, corner="Dari/Ke"), "Jumlah", "Jumlah")},
        BY_NUMBER,
    ),
    "totals and shares": (
        {
            "a.csv": beside(
                summed(chart(), "Toplam", "Toplam"),
                [["Pay"], *([round(s / FLOWS.sum(), 3)] for s in FLOWS.sum(axis=1).tolist()), [1]],
            )
        },
        {},
    ),
    "a list with a total": (
        {"a.csv": [["Odkud", "Kam", "Množství"], *PAIRS, ["Celkem", None, int(FLOWS.sum())]]},
        {},
    ),
    "a list with amounts first": (
        {"a.csv": [["Antal", "Från", "Till"], *([c, a, b] for a, b, c in PAIRS)]},
        {},
    ),
    "a list with numbered rows and remarks": (
        {
            "a.csv": [
                ["Lp", "Mistä", "Mihin", "Määrä", "Huom"],
                *([n, *p, "trukki" if n % 3 else None] for n, p in enumerate(PAIRS, 1)),
            ]
        },
        {},
    ),
    "a list under titles": (
        {
            "a.xlsx": {
                "Потоки": [
                    ["Грузопотоки цеха"],
                    ["Завод 2"],
                    [],
                    [None, "Откуда", "Куда", "Объём"],
                    *([None, *p] for p in PAIRS),
                ]
            }
        },
        {},
    ),
    "a list of numbered departments": ({"a.csv": [["i", "j", "f"], *NUMBERED]}, BY_NUMBER),
    "a list with a column for each year": ({"a.csv": [["Da", "A", 2027, 2028], *WIDE]}, TWO),
    "arrows and colons": ({"a.txt": "".join(f"{a} -> {b}: {c}\n" for a, b, c in PAIRS)}, {}),
    "names once for each group": (
        {
            "a.xlsx": {
                "S": [
                    ["Van", "Naar", "Aantal"],
                    *(["〃" if i and PAIRS[i - 1][0] == a else a, b, c] for i, (a, b, c) in enumerate(PAIRS)),
                ]
            }
        },
        {},
    ),
    "routes across": (
        {
            "a.csv": [
                ["Wyrób", "Popyt", "Op1", "Op2", "Op3", "Op4", "Op5"],
                *([p, d, *s, *[None] * (5 - len(s))] for p, s, d in STOPS),
            ]
        },
        {},
    ),
    "routes, and demand apart": (
        {
            "a.xlsx": {
                "Trasy": [["Wyrób", "Trasa"], *([p, " > ".join(s)] for p, s, _ in STOPS)],
                "Popyt": [["Wyrób", "Sztuki"], *([p, d] for p, _, d in STOPS)],
            }
        },
        {},
    ),
    "a blank corner over the names": (
        {"a.csv": chart(), "departments.csv": [[None, "area"], *listed("", NAMES, AREAS)]},
        ROOMY,
    ),
    "a list as networkx heads it": ({"a.csv": [["u", "v", "w"], *PAIRS]}, {}),
    "a period with no names down": ({"a.xlsx": {"2027": [NAMES, *BARE], "2028": chart(LATER)}}, TWO),
    "a period with no names at all": ({"a.xlsx": {"2027": BARE, "2028": LATER.tolist()}}, TWO | BY_NUMBER),
    "units under the headings": ({"a.csv": [["Skąd", "Dokąd", "Ilość"], [None, None, "[szt.]"], *PAIRS]}, {}),
    "units under the names": ({"a.csv": [[None, *NAMES], ["-"] * 7, *chart(down=FROM_0)[1:]]}, {}),
    "codes across, names down": ({"a.csv": chart(across=CODES)}, {}),
    "numbers and names down": (
        {"a.csv": beside([["Č."], *([n] for n in NUMBERS)], chart(corner="Pracoviště", across=NUMBERS))},
        BY_NUMBER,
    ),
    "two rows of headings": (
        {"a.csv": beside([[None], [None], *([n] for n in NUMBERS)], [[None, *NUMBERS], *chart()])},
        {},
    ),
    "pandas' numbers": ({"a.csv": chart(down=FROM_0, across=FROM_0)}, {"names": FROM_0}),
    "years in sheets' names": ({"a.xlsx": {"Rok 2027": chart(), "Rok 2028": chart(LATER)}}, TWO),
    "scratch work": (
        {
            "a.xlsx": {
                "Dane": chart(),
                "Brudnopis": [["a", 3, 4.5], [None, 17], [], [1, 2, 3, 4], ["x2", 9, None, 12]],
            }
        },
        {},
    ),
    "areas by their unit": ({"a.csv": chart(), "b.csv": listed("Oddělení Výměra_(m²)", NAMES, AREAS)}, ROOMY),
    "areas in a last row": ({"a.csv": [*chart(), ["Area", *AREAS]]}, ROOMY),
    "areas before the chart": (
        {"a.csv": beside(listed("Name Area", NAMES, AREAS), [row[1:] for row in chart()])},
        ROOMY,
    ),
    "areas across": ({"a.csv": chart(), "b.csv": [["Department", *NAMES], ["Area", *AREAS]]}, ROOMY),
    "sides in one cell": (
        {"a.csv": chart(), "b.csv": listed("Kone Mitat", NAMES, [f"{w}×{h} m" for w, h in SIDES])},
        SIZED,
    ),
    "codes in the flows, names in a key": (
        {
            "a.csv": chart(down=CODES, across=CODES),
            "b.csv": listed("Kod Nazwa Width Length", CODES, NAMES, WIDTHS, LENGTHS),
        },
        SIZED | {"names": CODES},
    ),
    "brackets": ({"a.txt": "[" + ",\n ".join(map(str, BARE)) + "]"}, BY_NUMBER),
    "assignments": ({"a.dat": f"n = 6;\nflow = {BARE};\ndist = {APART.tolist()};\n"}, FAR | BY_NUMBER),
    "numpy's print": ({"a.txt": str(FLOWS)}, BY_NUMBER),
    "numpy's savetxt": (
        {"a.txt": "# flow\n" + lines([[f"{c:.18e}" for c in row] for row in BARE], " ")},
        BY_NUMBER,
    ),
    "separators at the ends": ({"a.csv": lines([[*row, None] for row in BARE], ";")}, BY_NUMBER),
    "JSON, nodes and links": (
        {
            "a.json": {
                "directed": True,
                "nodes": records("id area", zip(NAMES, AREAS, strict=True)),
                "links": records("source target weight", PAIRS),
            }
        },
        ROOMY,
    ),
    "JSON, ids and labels": (
        {
            "a.json": {
                "facilities": records("id label w h", zip(NUMBERS, NAMES, WIDTHS, LENGTHS, strict=True)),
                "flows": records("a b qty", NUMBERED),
                "plant": {"w": 24, "h": 15},
            }
        },
        SIZED | HALL,
    ),
    "JSON, names and matrices": (
        {"a.json": {"n": 6, "names": NAMES, "flow_matrix": BARE, "distance_matrix": APART.tolist()}},
        FAR,
    ),
    "JSON, parallel lists": (
        {
            "a.json": {
                "machines": NAMES,
                "widths": WIDTHS,
                "heights": LENGTHS,
                "flow": BARE,
                "hall_width": 24,
                "hall_height": 15,
            }
        },
        SIZED | HALL,
    ),
    "JSON, deep": (
        {
            "a.json": {
                "data": {
                    "site": {"dimensions": {"width": 24, "length": 15}},
                    "equipment": [
                        {"name": n, "size": {"width": w, "length": h}}
                        for n, (w, h) in zip(NAMES, SIDES, strict=True)
                    ],
                    "transport": PAIRS,
                }
            }
        },
        SIZED | HALL,
    ),
    "JSON, flows within records": (
        {
            "a.json": [
                {"name": n, "area": area, "sends": [{"to": b, "amount": c} for a, b, c in PAIRS if a == n]}
                for n, area in zip(NAMES, AREAS, strict=True)
            ]
        },
        ROOMY,
    ),
    "JSON, tuples as keys": (
        {"a.json": {"przeplywy": {str((a - 1, b - 1)): c for a, b, c in NUMBERED}}},
        {"names": FROM_0},
    ),
    "JSON, periods": (
        {"a.json": {"flows": {"2027": BARE, "2028": LATER.tolist()}, "departments": NAMES}},
        TWO,
    ),
    "JSON, pandas' split": ({"a.json": {"columns": NAMES, "index": NAMES, "data": BARE}}, {}),
    "JSON, areas by name": (
        {"a.json": {"areas": dict(zip(NAMES, AREAS, strict=True)), "flows": records("from to value", PAIRS)}},
        ROOMY,
    ),
    "JSON, flows as triples": ({"a.json": {"departments": NAMES, "flows": PAIRS}}, {}),
    "a total only down": ({"a.csv": summed(chart(), "Yht", "Yht")[:-1]}, {}),
    "a total only across": ({"a.csv": [row[:-1] for row in summed(chart(), "Yht", "Yht")]}, {}),
    "totals set off": (
        {
            "a.xlsx": {
                "S": [
                    *beside(chart(), [["Σύνολο"], *([s] for s in FLOWS.sum(axis=1).tolist())], gap=1),
                    [],
                    ["Σύνολο", *FLOWS.sum(axis=0).tolist()],
                ]
            }
        },
        {},
    ),
    "totals and ranks": (
        {"a.csv": beside(summed(chart(), "Suma", "Suma"), listed("Pořadí", [2, 1, 3, 5, 4, 6]))},
        {},
    ),
    "a total and a mean": (
        {
            "a.csv": [
                *summed(chart(), "Ukupno", "Ukupno"),
                ["Prosjek", *(FLOWS.sum(axis=0) / 6).round(2).tolist(), None],
            ]
        },
        {},
    ),
    "subtotals in a list": (
        {
            "a.csv": [
                ["Z", "Do", "Ilość"],
                *(
                    row
                    for n in NAMES[:5]
                    for row in [
                        *(p for p in PAIRS if p[0] == n),
                        [f"Razem {n}", None, int(FLOWS[NAMES.index(n)].sum())],
                    ]
                ),
            ]
        },
        {},
    ),
    "a list with units": ({"a.csv": [["起点", "终点", "数量", "单位"], *([*p, "箱"] for p in PAIRS)]}, {}),
    "a list with one known heading": ({"a.csv": [["Origen", "Llegada", "Viajes"], *PAIRS]}, {}),
    "a list with an amount between": (
        {"a.csv": [["Kilde", "Paller", "Mål"], *([a, c, b] for a, b, c in PAIRS)]},
        {},
    ),
    "lists side by side": (
        {"a.xlsx": {"S": beside([["Z", "Do", "Ilość"], *PAIRS], listed("Dział Area", NAMES, AREAS), gap=1)}},
        ROOMY,
    ),
    "lists for years on sheets": (
        {
            "a.xlsx": {
                "2027": [["Z", "Do", "Ks"], *PAIRS],
                "2028": [["Z", "Do", "Ks"], *([a, b, c] for a, b, _, c in WIDE)],
            }
        },
        TWO,
    ),
    "a list from 0, with its sizes": (
        {"a.txt": lines([[6, len(PAIRS)], *([a - 1, b - 1, c] for a, b, c in NUMBERED)], " ")},
        {"names": FROM_0},
    ),
    "a label for all rows and all columns": (
        {"a.xlsx": {"S": [[None, None, "Dokąd"], *beside([[None], ["Skąd"]], chart())]}},
        {},
    ),
    "dashes and blanks": (
        {
            "a.csv": lines(
                [
                    [("—" if i == j and i else c or None) for j, c in enumerate(row)]
                    for i, row in enumerate(chart(corner="De \\ Para"))
                ],
                ";",
            )
        },
        {},
    ),
    "letters across, names down": ({"a.csv": chart(across=list("ABCDEF"))}, {}),
    "names with their numbers down": (
        {"a.csv": chart(across=NUMBERS, down=[f"{n}. {x}" for n, x in zip(NUMBERS, NAMES, strict=True)])},
        {"names": [f"{n}. {x}" for n, x in zip(NUMBERS, NAMES, strict=True)]},
    ),
    "names on the diagonal": (
        {"a.csv": [[NAMES[i] if i == j else c for j, c in enumerate(row)] for i, row in enumerate(BARE)]},
        {},
    ),
    "names under the chart": ({"a.csv": [*BARE, NAMES]}, {}),
    "names in a file of their own": ({"a.csv": BARE, "b.csv": [[n] for n in NAMES]}, {}),
    "ratings, by names": ({"a.csv": chart(np.array(RATED), corner="Aktivitas")}, WEIGHED),
    "ratings, below": ({"a.csv": chart(np.array(RATED).T, across=NUMBERS)}, WEIGHED),
    "ratings, names across": ({"a.csv": chart(np.array(RATED), down=NUMBERS)}, WEIGHED),
    "ratings, bare": (
        {"a.csv": [[RATED[min(i, j)][max(i, j)] or "-" for j in range(6)] for i in range(6)]},
        WEIGHED | BY_NUMBER,
    ),
    "ratings, listed": (
        {
            "a.csv": [
                ["Área 1", "Área 2", "Relación"],
                *([NAMES[i], NAMES[j], RATED[i][j]] for i in range(6) for j in range(i + 1, 6)),
            ]
        },
        WEIGHED,
    ),
    "a banner and a size": (
        {"a.txt": f"/* Instancia 7 */\n% flujos\nN = 6\n{lines(BARE, ' ')}EOF\n"},
        BY_NUMBER,
    ),
    "sections": (
        {
            "a.txt": f"NAME: shop\nDIMENSION: 6\nFLOW_SECTION\n{lines(BARE, ' ')}"
            f"DISTANCE_SECTION\n{lines(APART.tolist(), ' ')}EOF\n"
        },
        BY_NUMBER | FAR,
    ),
    "distances first, with remarks": (
        {
            "a.txt": f"6 // velikost\n\n# vzdálenosti\n{lines(APART.tolist(), ' ')}\n"
            f"# toky\n{lines(BARE, ' ')}"
        },
        BY_NUMBER | FAR,
    ),
    "a row of areas in a file": ({"a.csv": BARE, "areas.csv": [AREAS]}, BY_NUMBER | ROOMY),
    "sides with no names": ({"a.csv": chart(), "b.csv": [["width", "height"], *SIDES]}, SIZED),
    "sides in columns beside": (
        {"a.csv": beside(chart(), [["Width (m)", "Length (m)"], *SIDES], gap=1)},
        SIZED,
    ),
    "sides in rows under the names": (
        {"a.csv": [chart()[0], ["Width", *WIDTHS], ["Length", *LENGTHS], *chart()[1:]]},
        SIZED,
    ),
    "sides with a star": (
        {"a.xlsx": {"A": [[n, f"{w}*{h}"] for n, (w, h) in zip(NAMES, SIDES, strict=True)], "B": chart()}},
        SIZED,
    ),
    "sides and a height": (
        {
            "a.csv": chart(),
            "b.csv": listed("Machine Length Width Height", NAMES, LENGTHS, WIDTHS, [2, 3, 2, 2, 4, 1]),
        },
        SIZED,
    ),
    "three sides in one cell": (
        {"a.csv": chart(), "b.csv": listed("Makina Ölçü", NAMES, [f"{w} x {h} x 2" for w, h in SIDES])},
        SIZED,
    ),
    "JSON, lists of neighbours": (
        {"a.json": {n: [[b, c] for a, b, c in PAIRS if a == n] for n in NAMES}},
        {},
    ),
    "JSON, one key": ({"a.json": {"matrix": BARE}}, BY_NUMBER),
    "JSON, records and flows as a matrix": (
        {
            "a.json": {
                "machines": records("id width height", zip(CODES, WIDTHS, LENGTHS, strict=True)),
                "flows": BARE,
            }
        },
        SIZED | {"names": CODES},
    ),
    "JSON, flows by place in a list": (
        {
            "a.json": {
                "machines": records("name width height", zip(NAMES, WIDTHS, LENGTHS, strict=True)),
                "edges": [[a - 1, b - 1, c] for a, b, c in NUMBERED],
            }
        },
        SIZED,
    ),
    "JSON, pairs with hyphens": (
        {"a.json": {"meta": {"seed": 4, "unit": "m"}, "flux": {f"{a}-{b}": c for a, b, c in PAIRS}}},
        {},
    ),
    "JSON, camel case": (
        {
            "a.json": {
                "floorWidth": 24,
                "floorHeight": 15,
                "stations": records("stationName sizeX sizeY", zip(NAMES, WIDTHS, LENGTHS, strict=True)),
                "materialFlows": records("fromStation toStation tripsPerDay", PAIRS),
            }
        },
        SIZED | HALL,
    ),
    "JSON, periods as records": (
        {
            "a.json": {
                "periods": [
                    {
                        "year": 2027 + t,
                        "flows": records("from to amount", [[a, b, r[t]] for a, b, *r in WIDE]),
                    }
                    for t in (0, 1)
                ]
            }
        },
        TWO,
    ),
    "Python's literals": ({"a.txt": f"flows = { ({(a, b): c for a, b, c in PAIRS})!r}\n"}, {}),
    "Matlab": ({"a.m": "F = [" + ";\n     ".join(" ".join(map(str, r)) for r in BARE) + "];\n"}, BY_NUMBER),
    "unknown centres of departments": (
        {"a.xlsx": {"A": chart(), "B": listed("Stasiun X Y", NAMES, *turned(POINTS))}},
        FAR,
    ),
    "steps under the machines": (
        {
            "a.csv": [
                ["Parça", *NAMES, "Talep"],
                *([p, *(s.index(n) + 1 if n in s else None for n in NAMES), d] for p, s, d in STOPS),
            ]
        },
        {},
    ),
    "unknown coordinates": (
        {
            "a.csv": chart(),
            "b.csv": [["Stanowisko", "X", "Y"], *([f"S{i}", *p] for i, p in enumerate(POINTS))],
        },
        FAR,
    ),
}

ASKED = {
    "JSON, records and a matrix": (
        {
            "a.json": {
                "departments": records("name area", zip(NAMES, AREAS, strict=True)),
                "flow_matrix": BARE,
                "facility": {"width": 24, "height": 15},
            }
        },
        ROOMY | HALL,
    ),
    "a list with a column of years": (
        {
            "a.csv": [
                ["Rok", "Z", "Do", "Palety"],
                *([2027 + t, a, b, r[t]] for t in (0, 1) for a, b, *r in WIDE),
            ]
        },
        TWO,
    ),
    "pairs in one cell": ({"a.csv": [["Trecho", "Viagens"], *([f"{a} - {b}", c] for a, b, c in PAIRS)]}, {}),
    "routes": ({"a.csv": [["Ürün", "Rota", "Talep"], *([p, "-".join(s), d] for p, s, d in STOPS)]}, {}),
    "routes of numbers": (
        {
            "a.csv": [
                ["Peça", "Roteiro", "Lote"],
                *([p, "-".join(str(at + 1) for at in s), d] for p, (s, d) in ROUTES.items()),
            ]
        },
        BY_NUMBER,
    ),
    "routes across under numbers": (
        {
            "a.csv": [
                ["Produk", 1, 2, 3, 4, 5, "Jumlah"],
                *([p, *s, *[None] * (5 - len(s)), d] for p, s, d in STOPS),
            ]
        },
        {},
    ),
    "routes down": (
        {
            "a.csv": [
                ["Výrobek", "Krok", "Stroj", "Kusy"],
                *([p, 10 * n, at, d] for p, s, d in STOPS for n, at in enumerate(s, 1)),
            ]
        },
        {},
    ),
    "routes with ends": (
        {
            "a.csv": [
                ["Tuote", "Alku", "Reitti", "Loppu", "Määrä"],
                *([p, s[0], " > ".join(s[1:-1]), s[-1], d] for p, s, d in STOPS),
            ]
        },
        {},
    ),
    "distances below": ({"a.csv": [["Przepływy"], *chart(), [], ["Odległości"], *chart(APART)]}, FAR),
    "distances beside": ({"a.xlsx": {"Munka1": beside(chart(APART), chart(), gap=2)}}, FAR),
    "distances in a file of their own": ({"a.csv": APART.tolist(), "b.csv": BARE}, FAR | BY_NUMBER),
    "distances in a triangle": (
        {"a.csv": chart(), "b.csv": [[c or None for c in row] for row in chart(np.triu(APART))]},
        FAR,
    ),
    "distances as a list": (
        {
            "a.csv": [["Z", "Do", "Ks"], *PAIRS],
            "b.csv": [
                ["Z", "Do", "Délka"],
                *([f"P{i}", f"P{j}", int(APART[i, j])] for i in range(6) for j in range(i + 1, 6)),
            ],
        },
        FAR,
    ),
    "two charts and no size": ({"a.txt": lines([*BARE, [], *APART.tolist()], " ")}, FAR | BY_NUMBER),
    "a huge number on the diagonal": (
        {"a.csv": chart(), "b.csv": chart(APART + 9999 * np.eye(6, dtype=int))},
        FAR,
    ),
    "years in Chinese": ({"a.xlsx": {"2027年": chart(), "2028年": chart(LATER)}}, TWO),
    "numbered sheets": ({"a.xlsx": {"Okres 1": chart(), "Okres 2": chart(LATER)}}, TWO),
    "numbered titles": ({"a.csv": [["Dönem 1"], *chart(), [], ["Dönem 2"], *chart(LATER)]}, TWO),
    "sides and their product": (
        {"a.csv": chart(), "b.csv": listed("Mesin Panjang Lebar Luas", NAMES, WIDTHS, LENGTHS, AREAS)},
        SIZED,
    ),
    "JSON, sizes as pairs": (
        {
            "a.json": {
                "sizes": dict(zip(NAMES, SIDES, strict=True)),
                "flows": {f"{a}->{b}": c for a, b, c in PAIRS},
                "building": [24, 15],
            }
        },
        SIZED | HALL,
    ),
    "JSON, products": ({"a.json": {"produkty": {p: {"trasa": s, "ilosc": d} for p, s, d in STOPS}}}, {}),
    "totals out, in and both": (
        {
            "a.csv": beside(
                chart(),
                listed(
                    "Ki Be Össz",
                    FLOWS.sum(axis=1).tolist(),
                    FLOWS.sum(axis=0).tolist(),
                    BOTH.sum(axis=0).tolist(),
                ),
            )
        },
        {},
    ),
    "a list with products": (
        {
            "a.csv": [
                ["Malzeme", "Nereden", "Nereye", "Miktar"],
                *([p, a, b, d] for p, s, d in STOPS for a, b in pairwise(s)),
            ]
        },
        {},
    ),
    "a list with codes and names": (
        {
            "a.csv": [
                ["Kod z", "Z", "Kod do", "Do", "Ilość"],
                *([CODES[NAMES.index(a)], a, CODES[NAMES.index(b)], b, c] for a, b, c in PAIRS),
            ]
        },
        {"names": CODES},
    ),
    "sides in a file": ({"a.csv": BARE, "machine_sizes.csv": SIDES}, BY_NUMBER | SIZED),
    "the hall among the machines": (
        {
            "a.xlsx": {
                "F": chart(),
                "M": [*listed("Machine Width Length", NAMES, WIDTHS, LENGTHS), [], ["Hall", 24, 15]],
            }
        },
        SIZED | HALL,
    ),
    "numbered sheets that differ": ({"a.xlsx": {"Dane 1": chart(APART), "Dane 2": chart()}}, FAR),
    "default sheets that look alike": ({"a.xlsx": {"Planilha1": chart(), "Planilha2": chart(LATER)}}, TWO),
    "a crowded drawing on any sheet": (
        {"a.xlsx": {"Toky": chart(), "Hala": [["Současný stav"], [], *DRAWN]}},
        {"sizes": [[2, 2], [1, 2], [1, 2], [2, 1], [2, 1], [1, 2]], "floor": (4, 4)},
    ),
    "a crowded drawing with an office": (
        {"a.xlsx": {"Toky": chart(), "Hala": [*DRAWN, ["Kancelář", "Kancelář", None, None]]}},
        {"sizes": [[2, 2], [1, 2], [1, 2], [2, 1], [2, 1], [1, 2]], "floor": (4, 5)},
    ),
    "unknown areas after a total": (
        {"a.csv": beside(summed(chart(), "Razem", "Razem"), listed("Pow.", AREAS))},
        ROOMY,
    ),
    "unknown areas first": (
        {"a.csv": beside(listed("Dział Pow.", NAMES, AREAS), [row[1:] for row in chart()])},
        ROOMY,
    ),
    "unknown areas on a sheet": ({"a.xlsx": {"A": BARE, "B": [[a] for a in AREAS]}}, ROOMY | BY_NUMBER),
    "unknown areas under a known heading": (
        {"a.xlsx": {"A": chart(), "B": listed("No Departemen Luas", NUMBERS, NAMES, AREAS)}},
        ROOMY,
    ),
    "unknown places and sides": (
        {
            "a.csv": chart(),
            "b.csv": listed(
                "Stroj X Y Šířka Délka", NAMES, [0, 8, 16] * 2, [0] * 3 + [8] * 3, WIDTHS, LENGTHS
            ),
        },
        SIZED,
    ),
    "unknown lots in routes": (
        {
            "a.csv": [
                ["Ürün", "Rota", "Talep", "Parti"],
                *([p, "-".join(s), d * (i + 2), i + 2] for i, (p, s, d) in enumerate(STOPS)),
            ]
        },
        {},
    ),
    "three unnamed charts": (
        {"a.xlsx": {"Hoja1": chart(), "Hoja2": chart(APART), "Hoja3": chart(3 - 3 * np.eye(6, dtype=int))}},
        FAR | {"flows": [3 * FLOWS]},
    ),
    "distances that differ by direction": (
        {"a.xlsx": {"Hoja1": chart(), "Hoja2": chart(far := APART + np.triu(np.ones((6, 6), int), 1))}},
        {"distances": far},
    ),
    "an unknown column beside the chart": ({"a.csv": beside(chart(), listed("Terület", AREAS))}, ROOMY),
    "unknown rows above the chart": ({"a.csv": [["Leveys", *WIDTHS], ["Pituus", *LENGTHS], *chart()]}, SIZED),
    "an unknown row under the chart": ({"a.csv": [*chart(), ["Alan", *AREAS]]}, ROOMY),
    "an unknown row under the totals": (
        {"a.csv": [*summed(chart(), "Összes", "Összes"), ["Terület", *AREAS]]},
        ROOMY,
    ),
    "unknown move costs": (
        {"a.xlsx": {"2027": chart(), "2028": chart(LATER), "Stroje": listed("Stroj Přesun", NAMES, MOVES)}},
        TWO | {"move_costs": MOVES},
    ),
    "unknown sides and counts": (
        {"a.csv": chart(), "b.csv": listed("Makine Adet En Boy", NAMES, [1] * 6, WIDTHS, LENGTHS)},
        SIZED,
    ),
    "unknown sides beside a known heading": (
        {"a.xlsx": {"Flows": chart(), "Data": listed("Machine Bredd Djup", NAMES, WIDTHS, LENGTHS)}},
        SIZED,
    ),
    "unknown costs in a list": (
        {"a.csv": [["Z", "Do", "Ilość", "Stawka"], *([*p, 1 + i % 3] for i, p in enumerate(PAIRS))]},
        {"flows": [np.where(FLOWS, FLOWS * (1 + (np.cumsum(FLOWS > 0).reshape(6, 6) - 1) % 3), 0)]},
    ),
    "unknown periods across": ({"a.csv": [["Z", "Do", "Styczeń", "Luty"], *WIDE]}, TWO),
    "unknown periods down": (
        {
            "a.csv": [
                ["Kausi", "Mistä", "Mihin", "Määrä"],
                *([n, a, b, r[t]] for t, n in enumerate(["kevät", "syksy"]) for a, b, *r in WIDE),
            ]
        },
        TWO,
    ),
    "unknown periods as sheets": ({"a.xlsx": {"Teraz": chart(), "Potem": chart(LATER)}}, TWO),
    "blanks under a name": (
        {
            "a.csv": [
                ["Van", "Naar", "Aantal"],
                *([None if i and PAIRS[i - 1][0] == a else a, b, c] for i, (a, b, c) in enumerate(PAIRS)),
            ]
        },
        {},
    ),
    "bare coordinates": ({"a.csv": BARE, "b.csv": POINTS}, FAR | BY_NUMBER),
    "flows above, distances below": ({"a.csv": chart(np.triu(BOTH) + np.tril(APART))}, FAR | BOTH_WAYS),
    "a size, lengths, and a chart": ({"a.txt": lines([[6], AREAS, *BARE])}, ROOMY | BY_NUMBER),
    "areas, and then a list": (
        {"a.txt": lines([[6], [], *listed("", NUMBERS, AREAS), [], *NUMBERED], " ")},
        ROOMY | BY_NUMBER,
    ),
    "sizes, periods, charts and move costs": (
        {"a.txt": lines([[6, 2], [], *BARE, [], *LATER.tolist(), [], *APART.tolist(), [], MOVES], " ")},
        TWO | FAR | BY_NUMBER | {"move_costs": MOVES},
    ),
    "a list with distances in it": (
        {
            "a.csv": [
                ["Asal", "Tujuan", "Frekuensi", "Jarak", "Momen"],
                *([a, b, c, d := int(APART[NAMES.index(a), NAMES.index(b)]), c * d] for a, b, c in PAIRS),
            ]
        },
        {},
    ),
    "a chart of costs that are all alike": (
        {"a.xlsx": {"Arkusz1": chart(), "Arkusz2": chart(2 - 2 * np.eye(6, dtype=int))}},
        {"flows": [2 * FLOWS]},
    ),
    "JSON in another language": (
        {
            "a.json": {
                "hala": {"sirka": 24, "delka": 15},
                "stroje": {n: {"sirka": w, "delka": h} for n, (w, h) in zip(NAMES, SIDES, strict=True)},
                "toky": records("z do pocet", PAIRS),
            }
        },
        SIZED | HALL,
    ),
}

BY_HAND = {
    "a list across": ({"a.csv": turned([["Honnan", "Hová", "Darab"], *PAIRS])}, {}),
    "routes down with no steps": (
        {"a.csv": [["Díl", "Stroj", "Kusy"], *([p, at, d] for p, s, d in STOPS for at in s)]},
        {},
    ),
    "routes with no headings": ({"a.txt": "".join(f"{d} {' '.join(s)}\n" for p, s, d in STOPS)}, {}),
    "unknown areas beside a bare chart": (
        {"a.csv": [[*row, a] for row, a in zip(BARE, AREAS, strict=True)]},
        ROOMY | BY_NUMBER,
    ),
    "unknown areas before a bare chart": (
        {"a.csv": [[a, *row] for row, a in zip(BARE, AREAS, strict=True)]},
        ROOMY | BY_NUMBER,
    ),
    "unknown areas in a list of flows": (
        {"a.xlsx": {"S": beside([["Z", "Do", "Ilość"], *PAIRS], listed("Dział Pow.", NAMES, AREAS))}},
        ROOMY,
    ),
    "a size, a floor, rows of sides, and a chart": (
        {"a.txt": lines([[6], [24, 15], *SIDES, *BARE], " ")},
        SIZED | HALL | BY_NUMBER,
    ),
    "each row with its number and area": (
        {
            "a.txt": lines(
                [[6], [24, 15], [], *([n, *row, a] for n, row, a in zip(NUMBERS, BARE, AREAS, strict=True))],
                "\t",
            )
        },
        ROOMY | HALL | BY_NUMBER,
    ),
}
