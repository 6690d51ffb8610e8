"""The plant, with numbers that are easily left out, or taken for more of their neighbours."""

from itertools import pairwise

import numpy as np

from untidy import (
    APART,
    AREAS,
    BOTH,
    BOTH_WAYS,
    BY_NUMBER,
    FAR,
    FLOWS,
    HALL,
    LATER,
    LENGTHS,
    MOVES,
    NAMES,
    NUMBERS,
    PAIRS,
    ROOMY,
    ROUTES,
    SIDES,
    SIZED,
    STOPS,
    TWO,
    WIDE,
    WIDTHS,
    beside,
    chart,
    gaps,
    lines,
    listed,
)

HEADS, TOTAL, NEXT = ["Iz", "U", "Količina"], int(FLOWS.sum()), LATER.tolist()
LATER_PAIRS = [[a, b, later] for a, b, _, later in WIDE]
GROUPS = {name: [pair for pair in PAIRS if pair[0] == name] for name in NAMES[:5]}
SENT = {name: sum(pair[2] for pair in group) for name, group in GROUPS.items()}
ONE_WAY = APART + np.triu(np.full((6, 6), 3), 1)
HALVES = np.triu(APART) + np.tril(BOTH)
GATED = np.pad(FLOWS, (0, 2))
for stops, demand in ROUTES.values():
    np.add.at(GATED, ([6, stops[-1]], [stops[0], 7]), demand)
GATES = {"flows": [GATED], "names": [*NAMES, "Vartai", "Rampa"]}
DEMAND = [["Detalė", "Kiekis"], *([product, demand] for product, _, demand in STOPS)]


def years(second, names=("2027", "2028")):
    return {"a.xlsx": dict(zip(names, [chart(), second], strict=True))}


def keyed(pairs):
    return {f"{a}->{b}": amount for a, b, amount in pairs}


def nested(pairs):
    return {name: {b: amount for a, b, amount in pairs if a == name} for name in NAMES}


def routes(headings, *order):
    rows = ([product, "Vartai", " > ".join(stops), "Rampa", demand] for product, stops, demand in STOPS)
    return {"a.csv": [headings.split(), *([row[at] for at in order] for row in rows)]}


READ = {
    "a period with names only across, and gaps": (years(gaps([NAMES, *NEXT])), TWO),
    "a period with names only down": (years(chart(LATER)[1:]), TWO),
    "a period with names only across, in another order": (
        years([NAMES[::-1], *LATER[::-1, ::-1].tolist()]),
        TWO,
    ),
    "a period that numbers the names": (years(chart(LATER, down=NUMBERS, across=NUMBERS)), TWO),
    "a period below, with names only across": (
        {"a.csv": [["Anno 2027"], *chart(), [], ["Anno 2028"], NAMES, *NEXT]},
        TWO,
    ),
    "a column of years beside a chart": (
        {
            "a.csv": [
                ["Rok", *chart(corner="Dział")[0]],
                *([2027, *r] for r in chart()[1:]),
                *([2028, *r] for r in chart(LATER)[1:]),
            ]
        },
        TWO,
    ),
    "scratch work on a numbered sheet": (
        years([["a", 1, 2], ["b", 3, 4], ["c", 5, 7]], ["Arkusz1", "Arkusz2"]),
        {},
    ),
    "scratch work as large as the chart": (
        years((np.arange(36).reshape(6, 6) * 7 % 31 + 1).tolist(), ["Tok", "Račun"]),
        {},
    ),
    "a key beside a list": (
        {"a.xlsx": {"Tok": beside([HEADS, *PAIRS], [["Paleta", "kg"], ["EUR", 25], ["IND", 30]], gap=1)}},
        {},
    ),
    "means on both margins": (
        {
            "a.csv": [
                *beside(chart(), listed("Prosjek", FLOWS.mean(axis=1).round(1))),
                ["Prosjek", *FLOWS.mean(axis=0).round(1)],
            ]
        },
        {},
    ),
    "JSON, a list of periods": ({"a.json": {"perioder": [nested(PAIRS), nested(LATER_PAIRS)]}}, TWO),
    "JSON, records of periods": (
        {
            "a.json": [
                {"år": year, "navn": "Plan", "dage": 220, "strøm": keyed(pairs)}
                for year, pairs in ((2027, PAIRS), (2028, LATER_PAIRS))
            ]
        },
        TWO,
    ),
    "JSON, years within pairs": (
        {"a.json": nested([[a, b, {"2027": now, "2028": later}] for a, b, now, later in WIDE])},
        TWO,
    ),
    "a period with no names": (years(NEXT), TWO),
    "a period below, with no names": (
        {"a.xlsx": {"Dati": [["Anno 2027"], *chart(), [], ["Anno 2028"], *NEXT]}},
        TWO,
    ),
}

ASKED = {
    "subtotals in a chart": (
        {
            "a.csv": [
                *chart()[:4],
                ["Obrobňa", *FLOWS[:3].sum(axis=0)],
                *chart()[4:],
                ["Montáž", *FLOWS[3:].sum(axis=0)],
            ]
        },
        {},
    ),
    "numbered lists under German headings": (
        {
            "a.csv": [
                ["Stufe 1"],
                ["Von", "Nach", "Menge"],
                *PAIRS,
                [],
                ["Stufe 2"],
                ["Von", "Nach", "Menge"],
                *LATER_PAIRS,
            ]
        },
        TWO,
    ),
    "a ranking of the flows": (
        years([HEADS, *sorted(PAIRS, key=lambda pair: -pair[2])[:5]], ["Tok", "Račun"]),
        {},
    ),
    "pages under German headings": (
        {
            "a.csv": [
                row
                for page in (1, 2)
                for row in ([f"Seite {page}"], ["Von", "Nach", "Menge"], *PAIRS[page - 1 :: 2], [])
            ]
        },
        {},
    ),
    "a total under routes": (
        {
            "a.csv": [
                ["Proizvod", "Put", "Kom"],
                *([p, "-".join(s), d] for p, s, d in STOPS),
                ["Ukupno", None, 85],
            ]
        },
        {},
    ),
    "a total with two names": ({"a.csv": [HEADS, *PAIRS, ["Ukupno", "svi", TOTAL]]}, {}),
    "a total for each year": (
        {
            "a.csv": [
                ["God", *HEADS],
                *(
                    [year, *row]
                    for year, pairs in ((2027, PAIRS), (2028, LATER_PAIRS))
                    for row in [*pairs, ["Zbroj", "svi", sum(pair[2] for pair in pairs)]]
                ),
            ]
        },
        TWO,
    ),
    "subtotals with their label first": (
        {"a.csv": [HEADS, *(row for n in GROUPS for row in [*GROUPS[n], ["Zbroj", n, SENT[n]]])]},
        {},
    ),
    "subtotals above their rows": (
        {"a.csv": [HEADS, *(row for n in GROUPS for row in [[n, "(svi)", SENT[n]], *GROUPS[n]])]},
        {},
    ),
    "a balance": ({"a.csv": beside(chart(), listed("Saldo", FLOWS.sum(axis=0) - FLOWS.sum(axis=1)))}, {}),
    "ends of a route of one stop": (
        {
            "a.csv": [
                ["Gaminys", "Pradžia", "Kelias", "Pabaiga", "Kiekis"],
                *([p, s[0], "-".join(s[1:-1]), s[-1], d] for p, s, d in STOPS),
            ]
        },
        {},
    ),
    "steps, and demand apart": (
        {
            "a.xlsx": {
                "Keliai": [
                    ["Detalė", "Nr", "Staklės"],
                    *([p, *step] for p, s, _ in STOPS for step in enumerate(s, 1)),
                ],
                "Planas": DEMAND,
            }
        },
        {},
    ),
    "a numbered sheet with no names": (years(NEXT, ["Etap 1", "Etap 2"]), TWO),
    "any sheet with no names": (years(NEXT, ["Nyt", "Sitten"]), TWO),
    "bare distances that differ by direction": (
        years(ONE_WAY.tolist(), ["Virrat", "Matkat"]),
        {"distances": ONE_WAY},
    ),
    "a column that counts periods": (
        {
            "a.csv": [
                ["Stufe", "Von", "Nach", "Menge"],
                *([1, *p] for p in PAIRS),
                *([2, *p] for p in LATER_PAIRS),
            ]
        },
        TWO,
    ),
    "today beside a year": ({"a.csv": [["Od", "Kam", "Dnes", 2028], *WIDE]}, TWO),
    "pages of a list": ({"a.xlsx": {"Dio 1": [HEADS, *PAIRS[:6]], "Dio 2": [HEADS, *PAIRS[6:]]}}, {}),
    "a list under a title for each product": (
        {
            "a.csv": [
                HEADS,
                *(
                    row
                    for n, (_, s, d) in enumerate(STOPS, 1)
                    for row in [[f"Wyrób {n}"], *([*p, d] for p in pairwise(s))]
                ),
            ]
        },
        {},
    ),
    "a list under a title for each season": (
        {"a.csv": [HEADS, ["Ljeto"], *PAIRS, ["Zima"], *LATER_PAIRS]},
        TWO,
    ),
    "halves under a word for flows": ({"flujos.csv": chart(HALVES)}, FAR | BOTH_WAYS),
    "halves under a word for distances": ({"distancias.csv": chart(HALVES)}, FAR | BOTH_WAYS),
    "halves under their size": ({"a.txt": lines([[6], *HALVES], " ")}, FAR | BOTH_WAYS | BY_NUMBER),
    "a mean under a total": (
        {"a.csv": [HEADS, *PAIRS, ["Ukupno", None, TOTAL], ["Prosjek", None, 24.8]]},
        {},
    ),
    "move costs with a gap": (
        {"a.xlsx": {"2027": beside(chart(), listed("Selidba", [*MOVES[:5], None])), "2028": chart(LATER)}},
        TWO | {"move_costs": [*MOVES[:5], 0]},
    ),
    "areas above and move costs beside": (
        {
            "a.csv": [
                [None, *NAMES, "Presun"],
                ["Výmera", *AREAS, None],
                *beside(chart()[1:], listed("", MOVES)),
            ]
        },
        ROOMY | {"move_costs": MOVES},
    ),
    "areas under a list": ({"a.csv": [HEADS, *PAIRS, *listed("Odjel Površina", NAMES, AREAS)]}, ROOMY),
    "sides under a list": ({"a.csv": [HEADS, *PAIRS, [], *listed("", NAMES, WIDTHS, LENGTHS)]}, SIZED),
    "areas under a chart": ({"a.csv": [*chart(), [], *listed("", NAMES, AREAS)]}, ROOMY),
    "areas with a unit": (
        years(listed("Цех Размер", NAMES, [f"{a} кв.м" for a in AREAS]), ["Tok", "Odjeli"]),
        ROOMY,
    ),
    "areas beside a French word": (years(listed("Machine Emprise", NAMES, AREAS), ["Flux", "Parc"]), ROOMY),
    "areas on a sheet that starts like scratch": (
        years(listed("Reparto Ingombro", NAMES, AREAS), ["Flussi", "Calcolo aree"]),
        ROOMY,
    ),
    "the floor in a title": (
        {
            "a.xlsx": {
                "A": [["Hala 24 x 15 m"], [], *beside(chart(), listed("Width Length", WIDTHS, LENGTHS))]
            }
        },
        SIZED | HALL,
    ),
    "gates before the routes": (routes("Gaminys Pradžia Pabaiga Kelias Kiekis", 0, 1, 3, 2, 4), GATES),
    "gates far from the routes": (routes("Gaminys Pradžia Kiekis Kelias Pabaiga", 0, 1, 4, 2, 3), GATES),
    "gates beside known headings": (routes("Produkt Anfang Route Ziel Menge", 0, 1, 2, 3, 4), GATES),
    "routes with weights, and demand apart": (
        {
            "a.xlsx": {
                "Keliai": [["Detalė", "Kelias", "Svoris"], *([p, "-".join(s), 2.5] for p, s, _ in STOPS)],
                "Planas": DEMAND,
            }
        },
        {},
    ),
    "JSON, sides within records": (
        {
            "a.json": {
                "maskiner": {n: {"mål": {"b": w, "d": d}} for n, (w, d) in zip(NAMES, SIDES, strict=True)},
                "strøm": keyed(PAIRS),
            }
        },
        SIZED,
    ),
    "JSON, areas beside a chart": (
        {"a.json": {"areal": dict(zip(NAMES, AREAS, strict=True)), "strøm": nested(PAIRS)}},
        ROOMY,
    ),
}

BY_HAND = {
    "periods that share their names down": (
        {"a.csv": beside([[None, "Anno 2027"], *chart()], [["Anno 2028"], NAMES, *NEXT])},
        TWO,
    ),
    "distances under a list": (
        {
            "a.csv": [
                HEADS,
                *PAIRS,
                [],
                ["Udaljenosti"],
                *([NAMES[i], NAMES[j], APART[i, j]] for i, j in np.argwhere(np.triu(APART))),
            ]
        },
        FAR,
    ),
    "a list in two columns": ({"a.csv": beside([HEADS, *PAIRS[:6]], [HEADS, *PAIRS[6:]])}, {}),
    "numbered ends of routes": (
        {
            "a.csv": [
                ["Gaminys", "Pradžia", "Kelias", "Pabaiga", "Kiekis"],
                *(
                    [p, s[0] + 1, "-".join(str(at + 1) for at in s[1:-1]), s[-1] + 1, d]
                    for p, (s, d) in ROUTES.items()
                ),
            ]
        },
        BY_NUMBER,
    ),
}
