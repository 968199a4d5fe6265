"""Finding a list whose headings are unknown or missing, by what its columns hold."""

from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from roster_app.spreadsheets.dates import names_a_month
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import likeness_to_a_code, likeness_to_a_name, share

_TOP_WITHIN, _SAMPLE = 40, 200


def name_scores(values: dict[int, list[str]]) -> dict[int, float]:
    """How like a column of names each is, from 0 to 1. Names are more varied than wards."""
    longest = max(map(len, values.values()), default=0)
    return {
        column: share(map(likeness_to_a_name, texts[:_SAMPLE]))
        * (0.6 + 0.4 * len(set(texts)) / longest)
        for column, texts in values.items()
        if 2 * len(texts) > longest and len(set(texts)) > 1
    }


def first_full_row(table: Table) -> int | None:
    """The first row with the usual number of cells. Titles above it have fewer."""
    sizes = [len(set(cells) - {""}) for cells in table.rows[:_TOP_WITHIN]]
    full = sorted(filter(None, sizes))
    usual = full[len(full) // 2] if full else 1
    return next((row for row, size in enumerate(sizes) if size >= usual), None)


def is_a_heading(table: Table, row: int) -> bool:
    """Whether the row is unlike those below it."""
    below = table.rows[row + 1 : row + _SAMPLE]
    evidence = 0.0
    for column, text in enumerate(table.rows[row]):
        if text and (texts := [cells[column] for cells in below if cells[column]]):
            digits = share(any(map(str.isdigit, other)) for other in texts)
            evidence += role_of_heading(text) != IGNORED
            evidence += digits - any(map(str.isdigit, text)) * 1.5 * digits - (text in texts)
            evidence += share(map(likeness_to_a_name, texts)) - likeness_to_a_name(text) > 0.15
            evidence += 0.5 * (len(set(texts)) < len(texts) and text not in texts)
    return evidence > 0


def dated_roles(roles: dict[int, str], values: dict[int, list[str]]) -> dict[int, str]:
    """Roles for the unknown columns of a list in which the same names come again and again."""
    free = [column for column, role in roles.items() if role == IGNORED and values[column]]
    dated = [column for column in free if share(map(names_a_month, values[column][:_SAMPLE])) > 0.8]
    coded = [c for c in free if c not in dated and any(map(str.isalpha, values[c][0]))]
    found = dict(zip(dated, ["first", "last"] if dated[1:] else ["date"], strict=False))
    if dated and coded and not {"what", "shift"} & set(roles.values()):
        best = max(
            coded, key=lambda column: share(map(likeness_to_a_code, values[column][:_SAMPLE]))
        )
        found[best] = "what" if dated[1:] else "shift"
    return found
