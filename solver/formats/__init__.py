"""Reading and writing problems and rosters."""

from solver.formats.inrc1 import write_inrc1_solution
from solver.formats.inrc2 import write_inrc2_solutions
from solver.formats.reading import Format, read_model
from solver.formats.roster_csv import as_text, read_roster, without_guard, write_roster
from solver.formats.text import MAX_BYTES, check_size, decode, read_bytes
from solver.formats.validation import describe_cause, describe_errors, to_problem, to_rule
from solver.formats.ward_file import parse_ward, plain, with_preset, write_ward

__all__ = [
    "MAX_BYTES",
    "Format",
    "as_text",
    "check_size",
    "decode",
    "describe_cause",
    "describe_errors",
    "parse_ward",
    "plain",
    "read_bytes",
    "read_model",
    "read_roster",
    "to_problem",
    "to_rule",
    "with_preset",
    "without_guard",
    "write_inrc1_solution",
    "write_inrc2_solutions",
    "write_roster",
    "write_ward",
]
