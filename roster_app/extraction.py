"""Brings each language's .po files up to date, without gettext's tools: `make messages`."""

import ast
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog, Message
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po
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
    """The folder in which its catalogues are kept."""
    patterns: tuple[str, ...]

    def files(self) -> Iterator[Path]:
        for pattern in self.patterns:
            yield from sorted(ROOT.glob(pattern))

    def po_file(self, locale: str) -> Path:
        return ROOT / self.folder / locale / "LC_MESSAGES" / f"{self.name}.po"

    def read(self, locale: str) -> Catalog:
        """A language's translations, or none for a new language."""
        if not self.po_file(locale).exists():
            return Catalog(locale)
        with self.po_file(locale).open("rb") as file:
            return read_po(file, locale)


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
    """The text, or a tuple of the text and its plural."""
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
    """Find texts in the syntax tree, since Babel's reader loses those nested in other calls."""
    for call, arguments in marking_calls(source):
        given = {name: str(a.value) for name, a in arguments.items() if isinstance(a, ast.Constant)}
        if "key" in given:
            key = (given["key"], given["plural"]) if "plural" in given else given["key"]
            yield Text(call.lineno, key, given.get("context"))


def _found_by_babel(method: str, source: str) -> Iterator[Text]:
    for line, key, _comments, context in extract(method, io.BytesIO(source.encode())):
        yield Text(line, key, context)


def locales() -> list[str]:
    """The languages that have catalogues, as gettext names them: "de", "pt_BR"."""
    return sorted({po.parts[-3] for d in DOMAINS for po in (ROOT / d.folder).glob("*/*/*.po")})


def merged(texts: Catalog, known: Catalog) -> Catalog:
    """Today's texts with the translations that they have. A reworded text has none."""
    catalogue = Catalog(known.locale, texts.domain, fuzzy=False)
    for text in filter(lambda text: text.id, texts):
        old = known.get(text.id, text.context)
        string = old.string if old and old.id == text.id else None
        # Without line numbers, which would change with every edit of the source.
        files = [(name, 0) for name in dict.fromkeys(name for name, _line in text.locations)]
        flags = old.flags & {"fuzzy"} if old else ()
        comments = old.user_comments if old else ()
        catalogue.add(
            text.id, string, files[:2], flags, user_comments=comments, context=text.context
        )
    return catalogue


def write(catalogue: Catalog, path: Path) -> None:
    """Write a .po file. Its header has no date, so an unchanged catalogue is an unchanged file."""
    body = io.BytesIO()
    write_po(body, catalogue, width=0, omit_header=True, include_lineno=False)
    fields = {
        "Language": catalogue.locale_identifier,
        "Plural-Forms": catalogue.plural_forms,
        "Content-Type": "text/plain; charset=utf-8",
    }
    header = 'msgid ""\nmsgstr ""\n' + "".join(f'"{k}: {v}\\n"\n' for k, v in fields.items())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header.encode() + b"\n" + body.getvalue().rstrip() + b"\n")


def untranslated(catalogue: Catalog) -> list[Message]:
    def lacks_a_form(message: Message) -> bool:
        forms = message.string if message.pluralizable else [message.string]
        return not (forms and all(forms))

    return [m for m in catalogue if m.id and (m.fuzzy or lacks_a_form(m))]


def main(new_locales: list[str]) -> None:
    for domain in DOMAINS:
        texts = collect(domain)
        for locale in sorted({*locales(), *new_locales}):
            catalogue, path = merged(texts, domain.read(locale)), domain.po_file(locale)
            write(catalogue, path)
            left = len(untranslated(catalogue))
            print(f"{path.relative_to(ROOT)}: {left} of {len(catalogue)} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
