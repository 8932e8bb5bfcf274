"""Small models with conditions and events, whose solutions have closed forms."""

import pytest

# Each is x(10), for x(0) = 1.
CLOSED_FORMS = [
    ("piecewise(2, 3 <= t < 6, 5, t >= 9, 0)", "", 1 + 6 + 5),
    ("3*(t > 8) + (t < 1 or not t < 7)", "", 1 + 6 + 4),
    ("piecewise(1, a and t < 4, 0) + (b != 0) + 2*(a == 1)", "", 1 + 4 + 20),
    ("((t > 2) + (t > 5) >= 2)", "", 1 + 5),
    ("floor(t/4) + abs(t - 4)", "", 1 + 8 + 26),
    ("mod(t - 20, 4)", "", 1 + 18),  # of a negative number
    ("a", "{at: 4, set: {a: 3}}", 1 + 4 + 18),
    ("0", "{at: 0, set: {x: 7}}", 7),
    ("0", "{at: 0, every: 3, set: {x: 2*x}}", 16),
    ("0", "{at: -4, every: 3, set: {x: 2*x}}", 8),
    ("0", "{at: 2, set: {x: x + 1}}, {at: 2, set: {x: 10*x}}, {at: 2, set: {x: x + 3}}", 23),
    ("0", "{at: 2, set: {a: 5, x: x + a}}", 2),
    ("a", "{when: x > 4, set: {x: 0}}", 3),
    ("a", "{when: x > 0.5, set: {a: 0}}", 11),
    ("0", "{at: 3, set: {x: 5}}, {when: x > 4, set: {x: x - 2}}", 3),
    ("a", "{when: x > 3, set: {day: t + 4}}, {at: day, set: {a: 0}}", 7),
]


@pytest.fixture(params=CLOSED_FORMS, ids=lambda case: f"{case[0]} {case[1]}")
def case(request, model_from):
    """A model, and its value of x(10)."""
    rate, events, expected = request.param
    text = (
        "name: m\nstates: [x]\nparameters: {a: 1, b: 0, day: 99}\ninitial: {x: 1}\n"
        f"equations: {{x: '{rate}'}}\nevents: [{events}]"
    )
    return model_from(text), expected
