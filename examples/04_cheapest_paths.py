# %% [markdown]
# # 4. The cheapest paths, by flow
#
# Still without the duty limit, which $K$ paths cover the tasks at the least cost? Let $u_j = 1$ if
# a crew begins its day with task $j$, and $v_i = 1$ if one ends it with task $i$:
#
# $$\min \sum_{(i,j) \in A} c_{ij} x_{ij} \quad \text{s.t.} \quad
#   u_j + \sum_i x_{ij} = 1 \ \ \forall j, \qquad v_i + \sum_j x_{ij} = 1 \ \ \forall i, \qquad
#   \sum_j u_j = K, \qquad x, u, v \ge 0.$$
#
# This is a min-cost flow. Split each task into an "in" node, which takes one crew, and an "out"
# node, which sends one on. A source sends out $K$ crews, and a sink takes them back. Nothing asks
# for whole numbers, yet a network with whole supplies always has a whole optimal flow.

# %%
import networkx as nx

import graphcsp

instance = graphcsp.read("sample:tiny")
crews = 3

network = graphcsp.flow_network(instance, crews)
cost, flow = nx.network_simplex(network)
used = [(i, j) for i, j in instance.to_networkx().edges if flow["out", i]["in", j]]
print(f"cost {cost}, by the arcs {used}")

assert graphcsp.solve(instance, method="flow", crews=crews).cost == cost

# %% [markdown]
# The thick arcs carry the flow. One of its paths is marked, because it breaks the limit that we set
# aside. That is the subject of the next lesson.

# %%
graphcsp.draw(instance, "lesson-4.png", view="flow", crews=crews)

# %% [markdown]
# graphcsp starts with a crew for each task, and takes one crew away at a time along a shortest
# augmenting path. So one run gives the optimum for every $K$. Those paths never get shorter, which
# makes the curve convex: each crew that is saved costs at least as much as the one before.

# %%
for point in graphcsp.curve(instance, "flow"):
    print(f"{point.crews} crews: cost {point.cost}")

# %% [markdown]
# ## Exercise
#
# On `sample:csp50`, let each crew cost 250 on top of its arcs, with no duty limit. Which crew count
# is the cheapest, and what is the total? How does convexity tell you where to stop looking?
