"""Which names a paper, and the things in it, may have."""

import re

from epirepro.base.accents import composed
from epirepro.base.errors import InputError
from epirepro.base.layout import REAL_DATA, WHAT_IF

RULE_NAMES = (
    *(WHAT_IF, REAL_DATA, "all", "gate", "accept_baselines", "check_figures"),
    *("fingerprint_code", "gather_checks", "judge_claims", "solve_shard", "write_report"),
    "compare_print",
)
# A paper may not take the name of a rule, or of another folder under results.
RESERVED = (*RULE_NAMES, "code", "diffs", "logs", "report")

LONGEST = 60  # characters, in a name that becomes a file's
LETTER = r"[^\W\d_]"  # of any alphabet, with or without an accent


def is_name(text: str, *, hyphens: bool) -> bool:
    """A letter, and then letters, digits, '_' and perhaps '-'."""
    rest = r"[\w-]*" if hyphens else r"\w*"
    return re.fullmatch(LETTER + rest, composed(text)) is not None


def check_paper_name(name: str) -> None:
    if not is_name(name, hyphens=True):
        raise InputError(
            f"'{name}' cannot name a paper: use letters, digits, '_' and '-', a letter first"
        )
    if len(composed(name)) > LONGEST:
        raise InputError(f"'{name}' cannot name a paper: it has more than {LONGEST} characters")
    if name in RESERVED or name.startswith("run_"):
        raise InputError(f"'{name}' cannot name a paper, because the workflow uses that name")
