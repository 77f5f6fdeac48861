"""A made-up day with a depot, travel and breaks, and three duties that cover it."""

import graphcsp
from graphcsp import Instance, Task

RULES = {
    "max_span": 480,
    "sign_on": 10,
    "sign_off": 5,
    "min_break": 30,
    "break_places": ["A"],
    "depot": "Yard",
    "travel": {"Yard": {"A": 7, "B": 12}, "A": {"B": 15}},
}
TRIPS = [
    ("007", 360, 420, "A", "B"),
    ("1.10", 480, 540, "A", "A"),
    ("=1+1", 600, 630, "B", "A"),
    ("Süd", 400, 450, "B", "A"),
    ("12", 455, 500.5, "A", "B"),
    ("owl", 1430, 1480, "A", "B"),
]
DUTIES = {"1": ["007", "1.10", "=1+1"], "2": ["Süd", "12"], "3": ["owl"]}

TASKS = [Task(*trip[:3], origin=trip[3], destination=trip[4], vehicle="@bus") for trip in TRIPS]
INSTANCE = Instance(TASKS, rules=RULES, name="R&D", meta={"clock": True})
RESULT = graphcsp.check(INSTANCE, DUTIES)
