"""A job's part of the config, as words of its command."""

import random

from epirepro.pipeline.settings import as_words, from_words


def test_settings_survive_the_command_line():
    draw = random.Random(0)
    leaves = ["", "1", "true", "null", "a=b", "é $x 'q' {y}", '"', "[1]", "NaN", 1, 1e-12, None]

    def value(depth):
        kind = draw.choice(["leaf", "list", "mapping"]) if depth else "leaf"
        if kind == "leaf":
            return draw.choice(leaves)
        items = [value(depth - 1) for _ in range(draw.randrange(12 // depth))]
        return items if kind == "list" else {f"reforço-{n}": item for n, item in enumerate(items)}

    for _ in range(200):
        settings = {"one": value(3), "other": value(1)}
        assert from_words(as_words(settings)) == settings
