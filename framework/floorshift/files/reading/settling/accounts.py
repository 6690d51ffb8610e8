"""Tables may hold several accounts of the same flows, such as a high and a low forecast.

Those in a column headed Scenario are the problem's scenarios. Of any others, ask which is meant. They come as
the values of a column, or as words beside the periods in headings and captions.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from floorshift.files.reading.language.names import key_of, plain, speaks_of, spelling_of
from floorshift.files.reading.language.numerals import are_counted, are_days, is_number
from floorshift.files.reading.language.periods import period_in, period_key, without_period
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import Answer, Keywords
from floorshift.files.reading.schema import AMOUNT_KINDS, PAIR, Kind, Role, is_idle
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import Column, Table, without
from floorshift.layout.fields import listing, suggestion

_BLANK = "(blank)"
_ENDS = ("first", "last")
_FEW = 12
"""A column with more values than this labels orders or customers, whose rows add up."""


def unlikelihood(*labels: str) -> tuple[bool, bool]:
    """A key that sorts a base case or a plan first, and the past, for which nobody plans, last."""
    return speaks_of("past", *labels), not speaks_of("likely", *labels)


def rivals(labels: Sequence[str]) -> dict[str, list[int]]:
    """Where labels such as "2027 High" and "2027 Low" share a period: each account, and its rivals."""
    words = [" ".join(without_period(label).strip(" _-.,()").split()) for label in labels]
    keys = [period_key(period_in(label) or label) for label in labels]
    accounts = Counter(key for key, _ in set(zip(keys, words, strict=True)))
    clashing = [at for at, key in enumerate(keys) if accounts[key] > 1]
    choices = sorted(dict.fromkeys(words[at] for at in clashing), key=unlikelihood)
    return {choice: [at for at in clashing if words[at] != choice] for choice in choices}


def settle_accounts(table: Table, survey: Survey) -> None:
    """Keep the rows that --only names, and ask about each other column that may tell accounts apart."""
    for column in table.columns:
        if wanted := survey.stated.only(column):
            _keep_only(column, wanted, survey)
    for column in table.columns if table.kind in AMOUNT_KINDS else ():
        if column.role is Role.PERIOD and (choices := rivals(values := _values(column))):
            kept = {one: [v for at, v in enumerate(values) if at not in choices[one]] for one in choices}
            answers = [Answer(f'"{one}" is meant', _only(column, kept[one])) for one in kept]
            column.ask(f"the same periods come as {listing(choices)}.", *answers)
        elif column.role is Role.SCENARIO and not _are_scenarios(column):
            _check_label(column)
            column.role = Role.SKIP
        elif column.role is Role.VERSION and _tells_apart(column):
            # The latest revision counts, and the first of several alternatives.
            ends = _ENDS if re.search("alt|variant", plain(column.heading)) else _ENDS[::-1]
            answers = [Answer(f"the {end} version of each counts", _only(column, [end])) for end in ends]
            column.ask(f"some rows come in several versions, by {column.label}.", *answers, _adding(column))
    for column in filter(_is_label, table.all(None)) if table.kind in AMOUNT_KINDS else ():
        _check_label(column)


def _are_scenarios(column: Column) -> bool:
    return column.role is Role.SCENARIO and (column.is_stated or plain(column.heading).startswith("scenario"))


def _values(column: Column) -> list[str]:
    cells = (cell for cell in dict.fromkeys(column.cells) if cell is not None)
    return list({key_of(cell): spelling_of(cell) for cell in cells}.values())


def _only(column: Column, values: Iterable[str]) -> Keywords:
    name = column.heading if column.heading and column.at is not None else column.address
    return {"only": {name: ",".join(sorted(values))}}


def subjects(table: Table, *more: Role) -> list[tuple[Cell, ...]]:
    """What each row is about: its product, or else its pair or its route."""
    keys = table.all(Role.PRODUCT) or table.all(*PAIR, Role.ROUTE, Role.STOP)
    keys += [*table.all(*more), *filter(_are_scenarios, table.columns)]
    return list(zip(*(key.cells for key in keys), strict=True)) or [()] * len(table.rows)


def _tells_apart(column: Column, *more: Role) -> bool:
    rows = subjects(column.table, *more)
    return len(set(rows)) < len(set(zip(rows, column.cells, strict=True)))


def _is_label(column: Column) -> bool:
    """Numbers are asked about as such, unless they are years or a count from 1, beside other numbers."""
    table, values = column.table, _values(column)
    if is_idle(column.heading) or (values[_FEW:] and column.at is not None and not table.is_by_step):
        return False
    is_sole = table.kind is Kind.FLOWS and not table.is_chart and table.all(None, Role.AMOUNT) == [column]
    are_labels = not is_sole and (are_counted(values) or all(map(period_in, values)))
    return are_labels or not all(map(is_number, values))


def _adding(column: Column) -> Answer:
    """Where a product has a row for each step, the column must still keep its routes apart."""
    return column.saying(Role.ORDER if column.table.is_by_step else Role.SKIP, "the rows all add up")


def _check_label(column: Column) -> None:
    """Ask if an unread column marks rows as out of use, tells repeated ones apart, or qualifies them."""
    table, values = column.table, _values(column)
    likeliest = sorted(values, key=unlikelihood)[:4]
    each = [Answer(f'only "{value}" counts', _only(column, [value])) for value in likeliest]
    alive = [value for value in values + [_BLANK] * (None in column.cells) if not _is_dead(value, column)]
    if alive and not set(values) <= set(alive):
        live = Answer(f"only the rows with {listing(alive)} count", _only(column, alive))
        column.ask(f"{column.label} marks some rows as out of use.", live, without(column))
    step = Role.DEPARTMENT if table.is_by_step and not table.one(Role.STEP) else Role.STEP
    if values and _tells_apart(column, Role.ORDER, Role.PERIOD, *PAIR, step):
        each.append(column.saying(Role.SCENARIO, "those are scenarios, which one plan is to serve"))
        others = [_adding(column), column.saying(Role.PERIOD, "those are periods")]
        are_periods = are_counted(values) or (all(map(period_in, values)) and not are_days(values))
        others = others[::-1] if are_periods else others
        text = f"the same rows come again for each value of {column.label}: {few(values)}."
        are_accounts = column.role or speaks_of("likely", likeliest[0])
        column.ask(text, *(each + others if are_accounts else others + each))
    if alive[1:] and speaks_of("qualifier", " ".join([column.heading, *values[:_FEW]])):
        text = f"the rows differ by {column.label}, which may change what their amounts mean: {few(values)}."
        column.ask(text, without(column), *each)


def _is_dead(value: str, column: Column) -> bool:
    """Whether a value marks its row as out of use."""
    if speaks_of("out of use", column.heading):
        return speaks_of("yes", value)
    is_unticked = speaks_of("in use", column.heading) and speaks_of("no", value)
    return is_unticked or (speaks_of("out of use", value) and len(value.split()) < 3)


def _keep_only(column: Column, wanted: str, survey: Survey) -> None:
    """A row that is blank in the column counts in every scenario, and as the first version."""
    table, values = column.table, {key_of(value): value for value in _values(column)}
    if wanted in _ENDS and wanted not in values:
        versions = list(zip(subjects(table), map(period_key, map(spelling_of, column.cells)), strict=True))
        chosen = dict(sorted(versions, key=lambda pair: pair[1], reverse=wanted == "first"))
        kept = [row for row, (subject, version) in enumerate(versions) if chosen[subject] == version]
    else:
        keys = [key_of(wanted)] if key_of(wanted) in values else list(map(key_of, wanted.split(",")))
        if not {*values, _BLANK} & {*keys}:
            column.ask(f'no row here has "{wanted}". {suggestion(wanted, values.values())}')
        kept = column.rows_where(lambda cell: cell is None or key_of(cell) in keys)
    share = f"{len(kept):,} of {len(table.rows):,} rows at {table.address}"
    survey.notes.assumed(f'Read {share}, by "{wanted}" in {column.label} (--only).')
    table.keep(kept)
    column.role = column.role if column.role is Role.PERIOD else Role.SKIP
