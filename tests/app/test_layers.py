"""Views and forms leave every write to the services, and forms name each of their fields."""

import ast
import importlib
from pathlib import Path

import pytest
from django import forms
from django.utils.functional import Promise

import roster_app

ROOT = Path(roster_app.__file__).parent
MODULES = sorted([*ROOT.glob("views/*.py"), *ROOT.glob("forms/*.py")])
WRITING_METHODS = {
    *("save", "save_m2m", "delete", "update", "create", "get_or_create", "update_or_create"),
    *("bulk_create", "bulk_update", "add", "set", "remove", "clear"),
    *("atomic", "lock", "select_for_update", "record"),
}
WRITING_IMPORTS = {
    "transaction",
    "atomic",
    "connection",
    "audited_change",
    "writing",
    "lock",
    "log",
}


def writes(source):
    """By name alone, so a dict's `update` or a set's `add` counts too: write `|=` for those."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and node.attr in WRITING_METHODS:
            yield node.lineno, node.attr
        elif isinstance(node, ast.alias) and node.name in WRITING_IMPORTS:
            yield node.lineno, node.name


def test_views_and_forms_write_nothing():
    assert {path.parent.name for path in MODULES} == {"views", "forms"}
    found = [
        f"{path.relative_to(ROOT)}:{line}: {name}"
        for path in MODULES
        for line, name in writes(path.read_text())
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        "form.save()",
        "ward.rosters.filter(pk=1).update(seen='')",
        "from django.db import transaction",
    ],
)
def test_a_write_is_noticed(source):
    assert len(list(writes(source))) == 1


def test_only_the_typed_duty_splits_a_cells_text():
    """The reader of spreadsheets splits other people's codes, which are not yet duties."""
    sources = (path for root in (ROOT, ROOT.with_name("solver")) for path in root.rglob("*.py"))
    splitting = {
        path.name
        for path in sources
        if '.split("+")' in path.read_text() and "migrations" not in path.parts
    }
    assert splitting == {"duty.py", "words.py"}


def test_no_label_is_derived_from_a_fields_name():
    classes = {
        value
        for path in ROOT.glob("forms/*.py")
        for value in vars(importlib.import_module(f"roster_app.forms.{path.stem}")).values()
        if isinstance(value, type) and issubclass(value, forms.BaseForm)
    }
    derived = {
        f"{form.__name__}.{name}"
        for form in classes
        for name, field in getattr(form, "base_fields", {}).items()
        if not (field.widget.is_hidden or isinstance(field.label, Promise))
    }
    assert derived == set()
