# %% [markdown]
# # 9. Why flow is exact for vehicles, and only a bound for crews
#
# A bus and its driver each follow a path through the day's work. For the bus, every rule and every
# cost concerns two trips in a row: can it get from $i$ to $j$ in time, and how many minutes
# $c_{ij}$ does it spend empty? So the whole problem can be written on the arcs. With a price $M$
# for each vehicle, and the pull-in and pull-out times $p_i$ and $q_j$, a link saves
# $M + p_i + q_j - c_{ij}$:
#
# $$\max \sum_{ij} (M + p_i + q_j - c_{ij})\, x_{ij}, \qquad
#   \sum_j x_{ij} \le 1, \quad \sum_i x_{ij} \le 1, \quad x \ge 0.$$
#
# This is the flow of lesson 4. Its optimum is whole, and *every* path in it is a block that a bus
# can run. Build it by hand for a small feed, and solve it as a matching.

# %%
from itertools import permutations

import networkx as nx

import graphcsp

plan = graphcsp.blocks("sample:harbour", "yard")
trips, travel = plan.instance.tasks, plan.instance.places.travel
PRICE, LAYOVER = 10_000, 5

links = nx.Graph()
for a, b in permutations(trips, 2):
    gap = b.start - a.finish
    round_trip = travel(a.destination, "yard") + travel("yard", b.origin)
    if gap >= travel(a.destination, b.origin) + LAYOVER:
        empty = round_trip if gap > 60 and round_trip <= gap else gap
        links.add_edge(("from", a.id), ("to", b.id), weight=PRICE + round_trip - empty)

matching = nx.max_weight_matching(links)
saved = sum(links.edges[link]["weight"] - PRICE for link in matching)
alone = sum(travel("yard", t.origin) + travel(t.destination, "yard") for t in trips)
assert (len(trips) - len(matching), alone - saved) == (plan.vehicles, plan.empty_minutes)
print(plan)

# %% [markdown]
# Now cut the blocks into segments wherever a driver can be relieved, and cover those with crews.
# The graph is of the same kind. But a driver tires, and a bus does not: the span of a duty, and
# the work since its last break, depend on the whole path so far. No cost on an arc can say that,
# because one arc is legal for a fresh driver and illegal for a tired one.

# %%
rules = {"max_span": 540, "max_stretch": 300, "min_break": 30, "change_gap": 5}
segments = graphcsp.read("sample:harbour", garage="yard", rules=rules)
flow, exact = (graphcsp.solve(segments, method) for method in ("flow", "exact"))

assert flow.status == "illegal" and flow.crews < exact.crews
print(f"flow:  {flow.crews} crews, the longest for {max(d.span for d in flow.duties)} minutes")
print(f"exact: {exact.crews} crews, the longest for {max(d.span for d in exact.duties)} minutes")

# %% [markdown]
# Flow still covers the segments with the fewest paths, and every legal schedule is such a cover. So
# it is a lower bound, and no more: its drivers stay at the wheel all day. The legal runs below
# have to share the vehicles. Give the buses a battery that runs out, and they too would need the
# set partitioning of lesson 6.

# %%
graphcsp.draw(exact, "lesson-9.png", view="blocks")

# %% [markdown]
# ## Exercise
#
# A longer layover makes the service more reliable, and is still a rule on two trips in a row. What
# is the longest layover, in whole minutes, that needs no more vehicles than a layover of 5? How
# many does one minute more need?
