"""Recognises a problem's format from the content of its files."""

import os
import re
from pathlib import Path
from typing import Literal

from solver.errors import InputError, at
from solver.formats import inrc2
from solver.formats.bcv import parse_bcv
from solver.formats.inrc1 import parse_inrc1
from solver.formats.nrp import is_nrp, parse_nrp
from solver.formats.text import decode, read_bytes
from solver.formats.ward_file import parse_ward
from solver.formats.xml_tree import parse_xml
from solver.i18n import _
from solver.model.garbage import collection_paused
from solver.model.model import Model
from solver.problem.problem import Problem

Format = Literal["ward", "bcv", "inrc1", "inrc2", "nrp"]


def read_problem(*paths: str | os.PathLike[str]) -> Problem:
    """Read a ward file, a BCV, INRC-I or Curtois and Qu file, or the several files of INRC-II."""
    return read_model(*paths)[0].problem


@collection_paused()
def read_model(*paths: str | os.PathLike[str]) -> tuple[Model, Format]:
    if not paths:
        raise InputError(_("no file was given"))
    texts = [_read_text(Path(path)) for path in paths]
    if len(paths) > 1:
        return Model(_parse_several([str(path) for path in paths], texts)), "inrc2"
    with at(str(paths[0])):
        problem, found = _parse_one(texts[0])
        return Model(problem), found


def _read_text(path: Path) -> str:
    with at(str(path)):
        content = read_bytes(path)
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", content)
        return decode(content, declared[1].decode() if declared else None)


def _parse_one(text: str) -> tuple[Problem, Format]:
    opening = text.lstrip()
    if opening.startswith("<"):
        root = parse_xml(text)
        if root.element.find("MasterWeights") is not None:
            return parse_bcv(root), "bcv"
        return parse_inrc1(root), "inrc1"
    if opening.startswith(inrc2.FIRST_WORDS):
        raise InputError(
            _(
                "the file is only a part of a problem: INRC-II takes the scenario, then the "
                "history, then the weeks"
            )
        )
    if is_nrp(text):
        return parse_nrp(text), "nrp"
    if not opening.startswith(("{", "[")):
        raise InputError(
            _(
                "the file is not a ward file (JSON), a BCV or INRC-I file (XML), or the text of "
                "INRC-II or of Curtois and Qu"
            )
        )
    return parse_ward(text), "ward"


def _parse_several(names: list[str], texts: list[str]) -> Problem:
    for position, (name, text) in enumerate(zip(names, texts, strict=True)):
        expected = inrc2.FIRST_WORDS[min(position, 2)]
        if not text.lstrip().startswith(expected):
            raise InputError(
                _(
                    "%(name)s: the file should begin with %(expected)s; of several files, "
                    "INRC-II takes the scenario, then the history, then the weeks",
                    name=name,
                    expected=expected,
                )
            )
    scenario, history, *weeks = map(inrc2.Words, names, texts)
    return inrc2.parse_inrc2(scenario, history, weeks)
