# %% [markdown]
# # 10. Repair: the nearest legal schedule is not the cheapest
#
# Plans change. Here one task of a proven schedule runs 90 minutes late, and its duty breaks. The
# obvious answer is to solve the day again. But the optimum is fickle: a small change to the input
# moves duties that had nothing to do with it, and each of those is a person to telephone.

# %%
import graphcsp

day = graphcsp.read("sample:csp50", limit_on="span")
plan, late = graphcsp.solve(day), {"14": 90}
quick = graphcsp.repair(day, plan, "cspa", delay=late)
today = quick.instance
print(*graphcsp.check(today, plan).violations, sep="\n")

afresh = graphcsp.solve(today)
lost = {duty.tasks for duty in plan.duties} - {duty.tasks for duty in afresh.duties}
print(f"afresh: {afresh.crews} crews, cost {afresh.cost}, {len(lost)} changed duties")

# %% [markdown]
# The paper's idea gives the other extreme, at once. Keep every duty that still holds, and contract
# the tasks of the others. That changes the fewest duties that any repair can, but the pieces have
# only each other to join, so somebody must be called in.

# %%
print(f"CSPA:   {quick.crews} crews, cost {quick.cost}, {quick.changed_duties} changed duty")

# %% [markdown]
# Between the two lies the set partitioning of lesson 6, with another objective. Among the legal
# duties $D$, let $O$ be the old ones, and let there be $K$ crews:
#
# $$\max \sum_{d \in O} x_d, \qquad \sum_{d \ni i} x_d = 1 \text{ for each task } i, \quad
#   \sum_{d \in D} x_d \le K, \quad x \in \{0, 1\}^D.$$
#
# No cost on arcs can say this, because a duty is old only if *all* of its arcs are. Yet column
# generation needs nothing new. The old duties are few and known, so they are put in the pool, and
# pricing looks for the others as before. `repair` finds the least $K$, from the number of crews in
# hand upwards. It then keeps the most old duties, and last it minimises the cost with both fixed.

# %%
best = graphcsp.repair(day, plan, delay=late)
print(f"exact:  {best.crews} crews, cost {best.cost}, {best.changed_duties} changed duties\n")
print(*best.announcements().values(), sep="\n")

assert best.status == "optimal" and best.extra_crews < quick.extra_crews
assert quick.changed_duties < best.changed_duties < len(lost) and best.cost > afresh.cost

# %% [markdown]
# The repair is a chain, like an augmenting path in lesson 3: one crew takes a task, and must pass
# one of its own to the next. Its cost above the optimum is the price of leaving the others alone.

# %%
graphcsp.draw(best, "lesson-10.png")

# %% [markdown]
# ## Exercise
#
# Many depots keep a crew on standby. In a schedule, that is a duty with no tasks. Add one to the
# plan, and repair it after the same delay. How many duties change now, and what is the cost?
