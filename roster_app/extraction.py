"""Collects the translatable texts into .pot files, without gettext's tools: `make messages`."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import write_po
from django.utils.translation import templatize

ROOT = Path(__file__).parents[1]

_GETTEXT = {
    "gettext": ("key",),
    "ngettext": ("key", "plural"),
    "pgettext": ("context", "key"),
    "npgettext": ("context", "key", "plural"),
}
KEYWORDS = {"_": ("key",), "N_": ("key",), **_GETTEXT}
KEYWORDS |= {f"{name}_lazy": parameters for name, parameters in _GETTEXT.items()}
"""The functions that mark a text, and what their first arguments are."""


class Domain(NamedTuple):
    name: str
    folder: str
    """Where its catalogues are kept."""
    patterns: tuple[str, ...]

    def files(self) -> Iterator[Path]:
        for pattern in self.patterns:
            yield from sorted(ROOT.glob(pattern))


DOMAINS = (
    Domain("solver", "solver/locale", ("solver/**/*.py",)),
    Domain(
        "django",
        "roster_app/locale",
        ("roster_app/**/*.py", "wardroster/**/*.py", "templates/**/*.html", "templates/**/*.txt"),
    ),
    Domain("djangojs", "roster_app/locale", ("static/**/*.js",)),
)


class Text(NamedTuple):
    line: int
    key: str | tuple[str, ...]
    """With its plural, if it has one."""
    context: str | None


def collect(domain: Domain) -> Catalog:
    catalogue = Catalog(domain=domain.name, project="Wardroster", charset="utf-8")
    for path in domain.files():
        name = path.relative_to(ROOT).as_posix()
        for line, key, context in texts_in(path.read_text(encoding="utf-8"), path.suffix):
            catalogue.add(key, locations=[(name, line)], context=context)
    return catalogue


def texts_in(source: str, suffix: str) -> Iterator[Text]:
    if suffix == ".py":
        return _in_python(source)
    if suffix == ".js":
        return _found_by_babel("javascript", source)
    # A template becomes gettext calls, without the indentation that Python would refuse.
    return _found_by_babel("python", "\n".join(map(str.lstrip, templatize(source).split("\n"))))


def marking_calls(source: str) -> Iterator[tuple[ast.Call, dict[str, ast.expr]]]:
    """Each call of a keyword in Python source, with its key, plural and context by name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and (names := KEYWORDS.get(getattr(node.func, "id", ""))):
            yield node, dict(zip(names, node.args, strict=False))


def _in_python(source: str) -> Iterator[Text]:
    """From the syntax tree, since Babel's reader loses texts that are nested in other calls."""
    for call, arguments in marking_calls(source):
        given = {name: str(a.value) for name, a in arguments.items() if isinstance(a, ast.Constant)}
        if "key" in given:
            key = (given["key"], given["plural"]) if "plural" in given else given["key"]
            yield Text(call.lineno, key, given.get("context"))


def _found_by_babel(method: str, source: str) -> Iterator[Text]:
    for line, key, _comments, context in extract(method, io.BytesIO(source.encode())):
        yield Text(line, key, context)


def main() -> None:
    for domain in DOMAINS:
        catalogue, path = collect(domain), ROOT / domain.folder / f"{domain.name}.pot"
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as file:
            write_po(file, catalogue, sort_by_file=True)
        print(f"{path.relative_to(ROOT)}: {len(catalogue)} messages")


if __name__ == "__main__":
    main()
