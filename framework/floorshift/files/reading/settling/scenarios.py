"""Tables may hold several accounts of the same flows, such as a high and a low forecast.

Those in a column headed Scenario are the problem's scenarios. Of any others, ask which is meant. They come as
the values of a column, or as words beside the periods in headings and captions.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from floorshift.files.reading.language.names import key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import are_counted, is_number
from floorshift.files.reading.language.periods import period_in, period_key, without_period
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import Answer, Keywords
from floorshift.files.reading.schema import LOADS, Kind, Role, is_idle
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import Column, Table
from floorshift.layout.fields import listing, suggestion

Account = TypeVar("Account")

_LIKELY = re.compile(rf"\b(base\w*|plan(ned)?|forecast|expected|likely|medium|mid|normal|{LOADS})\b")
_PAST = re.compile(r"\b(actuals?|last|previous|prior|ly|py|ytd|history|historical|old)\b")
_DEAD = re.compile(
    r"obsolete|inactive|cancell?ed|delet(ed|ion)|discontinued|void|rejected|expired|draft|phased out"
    r"|excluded?|alternat(e|ive)"
)
_QUALIFIES = re.compile(
    r"^(plant|site|case|outlook|uo ?m|unit|per|freq\w*)\b"
    r"|\b(both|return|round|two way|optional)\b"
)
"""A heading, or a value after it, under which amounts may not simply add up."""
_BLANK = "(blank)"
_ENDS = ("first", "last")
_FEW = 12
"""A column with more values than this labels orders or customers, whose rows add up."""


def is_past(label: str) -> bool:
    """Whether a label speaks of what has been, for which nobody plans."""
    return bool(_PAST.search(plain(label)))


def unlikelihood(label: str) -> tuple[bool, bool]:
    """A key that sorts a base case or a plan first, and the past last."""
    return is_past(label), not _LIKELY.search(plain(label))


def check_one_account(
    table: Table, labels: Mapping[Account, str], leaving: Callable[[list[Account]], Keywords], *others: Answer
) -> None:
    """Ask where labels such as "2027 High" and "2027 Low" share a period. `leaving` leaves some out."""
    words = {one: " ".join(without_period(text).strip(" _-.,()").split()) for one, text in labels.items()}
    by_period = defaultdict(list)
    for one in (one for one in labels if period_in(labels[one])):
        by_period[period_key(period_in(labels[one]))].append(one)
    clashing = [one for some in by_period.values() if len({words[one] for one in some}) > 1 for one in some]
    if choices := sorted(dict.fromkeys(words[one] for one in clashing), key=unlikelihood):
        answers = (
            Answer(f'"{choice}" is meant', leaving([one for one in clashing if words[one] != choice]))
            for choice in choices
        )
        table.ask(f"the same periods come as {listing(choices)}.", *answers, *others)


def settle_scenarios(table: Table, survey: Survey) -> None:
    """Keep the rows that --only names, and ask about each other column that may tell accounts apart."""
    for column in table.columns:
        if (wanted := survey.stated.only(column)) is not None:
            _keep_only(table, column, wanted, survey)
    if table.kind not in (Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND):
        return
    for column in table.all(Role.PERIOD):
        _check_periods(table, column)
    for column in (column for column in table.all(Role.SCENARIO) if not _are_scenarios(column)):
        _check_label(table, column)
        column.role = Role.SKIP
    for column in table.all(Role.VERSION):
        _check_versions(table, column)
    for column in table.all(None):
        is_few = column.at is None or len(set(column.cells)) <= _FEW
        if (is_few or _is_by_step(table)) and not is_idle(column.heading) and not _are_amounts(table, column):
            _check_label(table, column)


def _are_scenarios(column: Column) -> bool:
    return column.role is Role.SCENARIO and (column.is_stated or plain(column.heading).startswith("scenario"))


def _values(column: Column) -> list[str]:
    return list(
        {key_of(cell): spelling_of(cell) for cell in dict.fromkeys(column.cells) if cell is not None}.values()
    )


def _only(column: Column, values: Iterable[str]) -> Keywords:
    return {
        "only": {
            column.heading if column.heading and column.at is not None else column.address: ",".join(values)
        }
    }


def _subjects(table: Table, *more: Role) -> list[tuple[Cell, ...]]:
    """What each row is about: its product, or else its pair or its route."""
    keys = table.all(Role.PRODUCT) or table.all(Role.FROM, Role.TO, Role.ROUTE, Role.STOP)
    keys += [*table.all(*more), *filter(_are_scenarios, table.columns)]
    return list(zip(*(key.cells for key in keys), strict=True)) or [()] * len(table.rows)


def _tells_apart(column: Column, subjects: list[tuple[Cell, ...]]) -> bool:
    return len(set(subjects)) < len(set(zip(subjects, column.cells, strict=True)))


def _is_by_step(table: Table) -> bool:
    return table.kind is Kind.ROUTINGS and bool(table.one(Role.DEPARTMENT))


def _are_amounts(table: Table, column: Column) -> bool:
    """Numbers are asked about as such, unless they are years or a count from 1, beside other numbers."""
    values = _values(column)
    is_sole = table.kind is Kind.FLOWS and not table.is_chart and table.all(None, Role.AMOUNT) == [column]
    return all(map(is_number, values)) and (
        is_sole or not (are_counted(values) or all(map(period_in, values)))
    )


def _adding(table: Table, column: Column) -> Answer:
    """Where a product has a row for each step, the column must still keep its routes apart."""
    return table.saying({column: Role.ORDER if _is_by_step(table) else Role.SKIP}, "the rows all add up")


def _check_periods(table: Table, column: Column) -> None:
    names = {name: name for name in _values(column)}
    check_one_account(table, names, lambda out: _only(column, (name for name in names if name not in out)))


def _check_versions(table: Table, column: Column) -> None:
    """The latest revision counts, and the first of several alternatives."""
    if _tells_apart(column, _subjects(table)):
        ends = _ENDS if re.search("alt|variant", plain(column.heading)) else _ENDS[::-1]
        answers = [Answer(f"the {end} version of each counts", _only(column, [end])) for end in ends]
        text = f"some rows come in several versions, by {table.label(column)}."
        table.ask(text, *answers, _adding(table, column), column=column)


def _check_label(table: Table, column: Column) -> None:
    """Ask if an unread column marks rows as out of use, tells repeated ones apart, or qualifies them."""
    values, name = _values(column), table.label(column)
    likeliest = sorted(values, key=unlikelihood)[:4]
    each = [Answer(f'only "{value}" counts', _only(column, [value])) for value in likeliest]
    alive = [value for value in values + [_BLANK] * (None in column.cells) if not _is_dead(value, column)]
    if alive and not set(values) <= set(alive):
        live = Answer(f"only the rows with {listing(alive)} count", _only(column, alive))
        table.ask(f"{name} marks some rows as out of use.", live, table.without(column), column=column)
    step = Role.DEPARTMENT if _is_by_step(table) and not table.one(Role.STEP) else Role.STEP
    if _tells_apart(column, _subjects(table, Role.ORDER, Role.PERIOD, Role.FROM, Role.TO, step)):
        each.append(table.saying({column: Role.SCENARIO}, "those are scenarios, which one plan is to serve"))
        others = [_adding(table, column), table.saying({column: Role.PERIOD}, "those are periods")]
        if all(map(period_in, values)) or are_counted(values):
            others.reverse()
        are_accounts = column.role or _LIKELY.search(plain(likeliest[0]))
        text = f"the same rows come again for each value of {name}: {few(values)}."
        table.ask(text, *(each + others if are_accounts else others + each), column=column)
    if alive[1:] and _QUALIFIES.search(plain(" ".join([column.heading, *values[:_FEW]]))):
        text = f"the rows differ by {name}, which may change what their amounts mean: {few(values)}."
        table.ask(text, table.without(column), *each, column=column)


def _is_dead(value: str, column: Column) -> bool:
    """Whether a value marks its row as out of use."""
    word, heading = plain(value), plain(column.heading)
    if _DEAD.search(heading):
        return word in ("y", "yes", "true", "1", "x")
    is_flag = re.search(r"\b(active|included?|in scope|use|valid)\b", heading)
    return bool(_DEAD.fullmatch(word) or (is_flag and word in ("n", "no", "false", "0")))


def _keep_only(table: Table, column: Column, wanted: str, survey: Survey) -> None:
    """A row that is blank in the column counts in every scenario, and as the first version."""
    values = {key_of(value): value for value in _values(column)}
    if wanted in _ENDS and wanted not in values:
        subjects, order = _subjects(table), [period_key(spelling_of(cell)) for cell in column.cells]
        ranked = sorted(
            zip(subjects, order, strict=True), key=lambda pair: pair[1], reverse=wanted == "first"
        )
        chosen = dict(ranked)
        kept = [row for row, subject in enumerate(subjects) if chosen[subject] == order[row]]
    else:
        keys = [key_of(wanted)] if key_of(wanted) in values else list(map(key_of, wanted.split(",")))
        if not {*values, _BLANK} & {*keys}:
            table.ask(f'no row here has "{wanted}". {suggestion(wanted, values.values())}', column=column)
        kept = [row for row, cell in enumerate(column.cells) if cell is None or key_of(cell) in keys]
    share = f"{len(kept):,} of {len(table.rows):,} rows at {table.address}"
    survey.notes.assumed(f'Read {share}, by "{wanted}" in {table.label(column)} (--only).')
    table.keep(kept)
    column.role = column.role if column.role is Role.PERIOD else Role.SKIP
