"""A table of text, as Markdown, LaTeX or HTML."""

import html
import re
from collections.abc import Sequence

import attrs

from floorshift.drawing.wording import plain

_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"${mark}$" for mark in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}"}
    | {"*": "{*}", "–": "--", "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "Φ": r"$\Phi$"}
)


class Strong(str):
    """A cell to be set in bold."""


@attrs.frozen
class Table:
    """Rows under headings. The first `labels` columns are words, and the rest are set as numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 1

    def markdown(self) -> str:
        """The title, the table with its columns lined up, and the note."""
        rows = [[_markdown(cell) for cell in row] for row in (self.headings, *self.rows)]
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rule = ["-" * (width - 1) + ("-" if i < self.labels else ":") for i, width in enumerate(widths)]
        lines = [
            [
                cell.ljust(widths[i]) if i < self.labels else cell.rjust(widths[i])
                for i, cell in enumerate(row)
            ]
            for row in (rows[0], rule, *rows[1:])
        ]
        body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return "\n\n".join(filter(None, [f"### {_markdown(self.title)}", body, _markdown(self.note)])) + "\n"

    def latex(self) -> str:
        """A `table` that needs only the booktabs package."""
        head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in (self.headings, *self.rows))
        columns = "l" * self.labels + "r" * (len(self.headings) - self.labels)
        lines = [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{_latex(f'{self.title}. {self.note}'.strip())}}}",
        ]
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
        return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])

    def _repr_html_(self) -> str:
        """The table, for a notebook."""

        def line(row: Sequence[str], tag: str) -> str:
            sides = ["left"] * self.labels + ["right"] * len(row)
            cells = (
                f'<{tag} style="text-align: {s}">{_html(c)}</{tag}>' for c, s in zip(row, sides, strict=False)
            )
            return f"<tr>{''.join(cells)}</tr>"

        lines = "".join([line(self.headings, "th"), *(line(row, "td") for row in self.rows)])
        return (
            f"<p><b>{_html(self.title)}</b></p><table>{lines}</table><p><small>{_html(self.note)}</small></p>"
        )


def _html(cell: str) -> str:
    text = html.escape(plain(cell))
    return f"<b>{text}</b>" if isinstance(cell, Strong) else text


def _markdown(cell: str) -> str:
    text = re.sub(r"[\\`*_|<\[&]", r"\\\g<0>", plain(cell))
    return f"**{text}**" if isinstance(cell, Strong) else text


def _latex(cell: str) -> str:
    text = plain(cell).translate(_LATEX)
    return rf"\textbf{{{text}}}" if isinstance(cell, Strong) else text
