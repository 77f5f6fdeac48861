# %% [markdown]
# # 7. Work against span: reading the paper critically
#
# The OR-Library files give a limit, $T = 480$. It can be read in two ways for a duty $P$ that runs
# from task $a$ to task $z$:
#
# $$\text{work: } \sum_{i \in P} (f_i - s_i) \le T, \qquad\qquad \text{span: } f_z - s_a \le T.$$
#
# Lee (2015), who proposed CSPA, limits the work. Beasley and Cao (1996), who published the optima,
# limit the span. The paper sets its costs beside theirs, and finds its own lower. Nothing can
# beat a proven optimum of the same problem, so such a table is a cue to compare the definitions.
#
# Start by reproducing the result. On csp50 it holds exactly: 20 crews at a cost of 4503.

# %%
import matplotlib.pyplot as plt

import graphcsp

by_work = graphcsp.read("sample:csp50", limit_on="work")
by_span = graphcsp.read("sample:csp50", limit_on="span")

schedule = graphcsp.solve(by_work, "cspa")
print(schedule)

# %% [markdown]
# Then give that schedule to the other problem. A span is the work plus the waiting, so every duty
# that is legal by span is legal by work, but not the other way round.

# %%
violations = graphcsp.check(by_span, schedule).violations
print(f"{len(violations)} of {schedule.crews} duties are too long, such as", violations[0])

# %% [markdown]
# Last, compare like with like: each method under each rule, for the published crew counts.

# %%
costs = {}
for rule, instance in ("work", by_work), ("span", by_span):
    for method in "cspa", "exact":
        points = graphcsp.curve(instance, method, first=27, last=31)
        costs[rule, method] = {point.crews: point.cost for point in points if point.cost}
        print(f"{rule} rule, {method:5}", costs[rule, method])

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
work, span = zip(*((duty.work, duty.span) for duty in schedule.duties), strict=True)
left.plot(work, span, "x", color="#1f2430")
left.axhline(480, color="#c44600", linestyle="--", label="limit on span")
left.axvline(480, color="#0072b2", label="limit on work")
left.set(xlabel="work (minutes)", ylabel="span (minutes)", title="CSPA's duties, by the work rule")
left.legend()
for (rule, method), curve in costs.items():
    style = {"work": ("x", "o-"), "span": ("+", "s--")}[rule][method == "exact"]
    colour = "#0072b2" if rule == "work" else "#c44600"
    label = f"{'CSPA' if method == 'cspa' else 'optimum'}, {rule} rule"
    right.plot(curve.keys(), curve.values(), style, color=colour, mfc="none", ms=9, label=label)
right.set(xlabel="crews", ylabel="cost", xticks=range(27, 32), title="Two problems, two optima")
right.legend()
figure.savefig("lesson-7.png", dpi=150)

# %% [markdown]
# So the paper's costs for 27 to 31 crews are right, and under its own rule they are even optimal,
# which is a fine result for one pass over the arcs. They are below the published optima because the
# work rule allows more duties. Under the span rule, CSPA does not get below 30 crews.
# `docs/paper.md` goes through the paper's whole table in this way.
#
# ## Exercise
#
# CSPA stops at 20 crews on csp50. Under the paper's own rule, how few crews suffice? And what is
# the least that 20 crews can cost?
