"""Translatable texts as the source has them: whole, with named places, and found."""

import ast
import re

import pytest
from django.template.base import Lexer, TokenType

from roster_app import extraction
from tests.support.pseudo_language import texts_of, untranslated


def bare_text(source):
    """A template without its tags, its translated blocks and the blocks that hold CSS classes."""
    source = re.sub(
        r"(?s)\{% blocktranslate.*?endblocktranslate %}|\{% block (width|paper) .*?endblock %}",
        "",
        source,
    )
    return " ".join(t.contents for t in Lexer(source).tokenize() if t.token_type == TokenType.TEXT)


def test_no_branch_of_a_template_has_bare_or_glued_text():
    assert untranslated(texts_of(bare_text("{% if rare %}Oops{% endif %}"))) == {"Oops"}
    for path in (extraction.ROOT / "templates").rglob("*.*"):
        source = path.read_text()
        assert untranslated(texts_of(bare_text(source))) == set(), path
        assert not re.search(r"\|(pluralize|yesno|lower|date|time|floatformat)\b", source), path


def faults_of_keys(source):
    for call, arguments in extraction.marking_calls(source):
        given = {keyword.arg for keyword in call.keywords} | {"count"}
        is_filled_now = call.func.id in ("_", "ngettext", "pgettext") and None not in given
        for argument in arguments.values():
            match argument:
                case ast.JoinedStr() | ast.BinOp() | ast.Call(func=ast.Attribute(attr="format")):
                    yield f"{call.lineno}: the key is put together"
                case ast.Constant(value=key) if is_filled_now:
                    for place in set(re.findall(r"%\((\w+)\)", key)) - given:
                        yield f"{call.lineno}: no value for {place}"


def test_keys_are_literals_and_their_places_are_named():
    assert len([*faults_of_keys('_(f"{a}"); _("a" + b); _("%(a)s", b=1); _("%(a)s", a=1)')]) == 3
    for domain in extraction.DOMAINS:
        for path in domain.files():
            assert path.suffix != ".py" or [*faults_of_keys(path.read_text())] == [], path
        for message in filter(lambda message: message.id, extraction.collect(domain)):
            keys = " ".join(message.id) if message.pluralizable else message.id
            assert not re.search(r"%[sdrgf]|\{\d*}|\$\{", keys.replace("%%", "")), message.locations
            assert not re.search(r"(?i)\b(she|her|hers|herself|he|him|his)\b", keys), keys


@pytest.mark.parametrize(
    ("suffix", "source", "texts"),
    [
        (".py", '_("a", b=f(N_("b")))', [("a", None), ("b", None)]),
        (".py", 'ngettext_lazy("a", "as"); pgettext("c", "b")', [(("a", "as"), None), ("b", "c")]),
        (
            ".html",
            '  <p>\n{% translate "a" context "c" %}\n {% tag _("b") %}',
            [("a", "c"), ("b", None)],
        ),
        (".js", 'say(_("a", { b }), ngettext("c", "cs", n));', [("a", None), (("c", "cs"), None)]),
    ],
)
def test_texts_are_extracted_from_each_kind_of_file(suffix, source, texts):
    assert [(text.key, text.context) for text in extraction.texts_in(source, suffix)] == texts
