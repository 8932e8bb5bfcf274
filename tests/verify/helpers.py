"""A claim's name says what its verdict must be."""

import re

RIGHT = {"TRUE": "reproduced", "FALSE": "contradicted", "OPEN": "not evaluated"}


def rightly_judged(judge):
    rows = {row["claim"]: row for row in judge.rows()}
    wrong = {n: r["computed"] for n, r in rows.items() if r["verdict"] != RIGHT[n.split("_")[0]]}
    assert wrong == {}
    for name, row in rows.items():
        assert row["computed"]
        assert not re.search(r"\b(nan|inf)\b", row["computed"] + row["counter_example"])
        assert "no answer" in row["computed"] or not name.startswith("OPEN")
        assert bool(row["witness"]) == name.startswith("FALSE")
    return rows
