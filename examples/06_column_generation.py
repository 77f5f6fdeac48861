# %% [markdown]
# # 6. Set partitioning and column generation
#
# If the limit is on whole paths, make whole paths the variables. Let $\Omega$ be the legal duties,
# and $y_p = 1$ if duty $p$ is chosen:
#
# $$\min \sum_{p \in \Omega} c_p y_p \quad \text{s.t.} \quad
#   \sum_{p \ni i} y_p = 1 \ \ \forall i \quad (\pi_i), \qquad
#   \sum_{p \in \Omega} y_p = K \quad (\mu), \qquad y_p \in \{0, 1\}.$$
#
# $\Omega$ can hold billions of duties, so solve the linear relaxation over just a few: the
# *master*. Its dual values $\pi_i$ and $\mu$ say which other duty would help, namely one with a
# negative *reduced cost*:
#
# $$\bar c_p = c_p - \sum_{i \in p} \pi_i - \mu < 0.$$
#
# Finding it, or *pricing*, is a shortest path problem with a limit on work. For each task, keep the
# best path that ends there for each amount of work.

# %%
from collections import Counter
from itertools import pairwise

import highspy
import matplotlib.pyplot as plt
import networkx as nx

import graphcsp

instance = graphcsp.read("sample:csp50")
graph = instance.to_networkx()
row = {task: k for k, task in enumerate(graph)}  # the row after these counts the crews


def price(duals, banned):
    """For each task, the legal duty of least reduced cost that ends there. None is the depot."""
    labels = {}  # task -> work -> (reduced cost, path)
    for j in nx.topological_sort(graph):
        ways_in = [] if (None, j) in banned else [(0, -duals[-1], ())]
        for i, _, cost in graph.in_edges(j, data="cost"):
            if (i, j) not in banned:
                ways_in += [(work, value + cost, path) for work, (value, path) in labels[i].items()]
        labels[j], duration = {}, instance.task(j).duration
        for work, value, path in ways_in:
            if (work := work + duration) <= instance.rules.max_work:
                label = value - duals[row[j]], (*path, j)
                labels[j][work] = min(label, labels[j].get(work, label))
    return [min(labels[j].values()) for j in graph if labels[j] and (j, None) not in banned]


# %% [markdown]
# The master starts with a dear stand-in for each row, which real duties drive out. When pricing
# finds no more, the master's value is that of the relaxation over *all* of $\Omega$: a lower bound
# on every legal schedule. Before that, no schedule can gain more than the least reduced cost on
# each of its $K$ duties, which is a bound too. Take 17 crews, three fewer than CSPA reaches.


# %%
def generate_columns(crews, banned=frozenset()):
    """The share of each chosen duty, and the master's value and the lower bound in each round."""
    master = highspy.Highs()
    master.silent()
    for k, needed in enumerate([1] * len(row) + [crews]):
        master.addRow(needed, needed, 0, [], [])
        master.addCol(2000, 0, highspy.kHighsInf, 1, [k], [1])
    columns, values, bounds = [], [], []
    while not values or bounds[-1] < values[-1] - 1e-4:
        master.run()
        solution = master.getSolution()
        priced = price(solution.row_dual, banned)
        values.append(master.getObjectiveValue())
        bounds.append(values[-1] + crews * min(min(priced)[0], 0))
        for path in (path for reduced_cost, path in priced if reduced_cost < -1e-6):
            rows, cost = [*map(row.get, path), len(row)], nx.path_weight(graph, path, "cost")
            master.addCol(cost, 0, highspy.kHighsInf, len(rows), rows, [1] * len(rows))
            columns.append(path)
    shares = zip(columns, solution.col_value[len(row) + 1 :], strict=False)
    return {path: share for path, share in shares if share > 1e-6}, values, bounds


shares, values, bounds = generate_columns(crews=17)
print(f"{len(values)} rounds give the bound {values[-1]:.2f}")
print(sum(share < 0.999 for share in shares.values()), "duties are chosen only in part, such as")
print(*[f"{share:.2f} of {path}" for path, share in shares.items() if share < 0.999][:3], sep="\n")

# %% [markdown]
# No crew can work a part of a duty, and there is a *gap* between this bound and any schedule. So
# *branch* on an arc that is partly used: one side bans it, and the other bans all its rivals. Each
# side prices again, since it may need columns that nobody has seen. Always go on with the side of
# the least bound: the first that is whole is then optimal. This is *branch and price*.


# %%
def rivals(i, j):
    others = {*graph.out_edges(i), *graph.in_edges(j), (i, None), (None, j)}
    return others - {(i, j)}


tree = nx.DiGraph()
tree.add_node("root", bound=values[-1], banned=set(), shares=shares)
while True:
    best = min((node for node in tree if not tree[node]), key=lambda n: tree.nodes[n]["bound"])
    node, used = tree.nodes[best], Counter()
    for path, share in node["shares"].items():
        used.update(dict.fromkeys(pairwise(path), share))
    i, j = min(sorted(used), key=lambda arc: round(abs(used[arc] - 0.5), 6))
    if used[i, j] > 0.999:
        break
    for side, bans in (f"ban {i}→{j}", {(i, j)}), (f"use {i}→{j}", rivals(i, j)):
        part, rounds, _ = generate_columns(17, banned := node["banned"] | bans)
        tree.add_node(child := f"{best}, {side}", bound=rounds[-1], banned=banned, shares=part)
        tree.add_edge(best, child, side=side)
        print(f"{child}: bound {rounds[-1]:.2f}")

optimum = round(node["bound"])
print(f"whole at {optimum}, which is {optimum / values[-1] - 1:.2%} above the first bound")
assert optimum == graphcsp.solve(instance, "exact", crews=17).cost

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
rounds = range(1, len(values) + 1)
left.plot(rounds, values, "o-", ms=3, color="#0072b2", label="value of the master")
left.plot(rounds, bounds, "^:", ms=3, color="#009e73", label="lower bound")
left.axhline(optimum, color="#1f2430", linewidth=0.8, label=f"optimum, {optimum}")
left.set(xlabel="round", ylabel="cost", ylim=(5000, 7000), title="Column generation at the root")
left.legend()

depth = nx.shortest_path_length(tree, "root")
spots = {name: (depth[name], bound) for name, bound in tree.nodes(data="bound")}
for parent, child, side in tree.edges(data="side"):
    right.plot(*zip(spots[parent], spots[child], strict=True), "o-", color="#0072b2", mfc="white")
    shift, align = ((4, -11), "left") if tree[child] else ((-5, 5), "right")
    right.annotate(side, spots[child], shift, textcoords="offset points", ha=align, size=9)
right.plot(*spots[best], "*", ms=13, color="#c44600", label="whole, so optimal")
right.set(xlabel="depth", ylabel="bound", xticks=sorted({*depth.values()}))
right.set(title="Branching closes the gap", xmargin=0.15, ymargin=0.12)
right.legend(loc="upper left")
figure.savefig("lesson-6.png", dpi=150)

# %% [markdown]
# ## Exercise
#
# Lesson 4's flow is a lower bound too. What are the two bounds for csp50 with 22 crews? Why can
# this lesson's never be the weaker one?
