# %% [markdown]
# # 5. Why a duty limit breaks the flow, and where greedy goes wrong
#
# Now bring back the limit. Every path $P$ of the schedule must obey
#
# $$\sum_{i \in P} w_i \le T.$$
#
# A flow constrains one node at a time, and has no memory of what a crew did before. The limit is on
# a whole path, so the network cannot express it. Nor is there likely to be a neat repair: if tasks
# never overlap and all arcs are there, filling $K$ duties of size $T$ is bin packing, which is
# NP-hard. What is left of the two quick methods is a pair of bounds. For any $K$ that CSPA reaches,
#
# $$\text{flow}(K) \ \le\ \text{optimum}(K) \ \le\ \text{CSPA}(K).$$

# %%
from itertools import pairwise

import graphcsp

instance = graphcsp.read("sample:tiny")
comparison = graphcsp.compare(instance)
flow, exact, cspa = (comparison[method] for method in ("flow", "exact", "cspa"))

assert flow.cost < exact.cost < cspa.cost
for result in flow, exact, cspa:
    print(result)
for violation in flow.violations:
    print("flow,", violation)

# %% [markdown]
# Flow is cheap because it is illegal. CSPA is legal, but it never takes back a contraction, and a
# cheap arc can stand in the way of a better schedule. Its trace says why it refused each arc that
# the optimum uses.

# %%
best = {arc for duty in exact.duties for arc in pairwise(duty.tasks)}
for step in graphcsp.contract(instance).trace():
    if step.contracted and (step.tail, step.head) not in best:
        print("taken, but not in the optimum:", step)
    elif not step.contracted and (step.tail, step.head) in best:
        print("in the optimum, but refused:  ", step)

# %%
graphcsp.draw(cspa, "lesson-5.png", view="diff", against=exact)

# %% [markdown]
# ## Exercise
#
# Where the two bounds meet, CSPA is proven optimal with no search at all. On `sample:csp50`, what
# is the smallest crew count at which they meet?
