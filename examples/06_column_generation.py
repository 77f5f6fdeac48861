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
import highspy
import matplotlib.pyplot as plt
import networkx as nx

import graphcsp

instance = graphcsp.read("sample:csp50")
graph = instance.to_networkx()
row = {task: k for k, task in enumerate(graph)}  # the row after these counts the crews


def price(duals):
    """For each task, the legal duty of least reduced cost that ends there."""
    labels = {}  # task -> work -> (reduced cost, path)
    for j in nx.topological_sort(graph):
        ways_in = [(0, -duals[-1], ())]
        for i, _, cost in graph.in_edges(j, data="cost"):
            ways_in += [(work, value + cost, path) for work, (value, path) in labels[i].items()]
        labels[j] = {}
        for work, value, path in ways_in:
            work += instance.task(j).duration
            if work <= instance.rules.max_work:
                label = value - duals[row[j]], (*path, j)
                labels[j][work] = min(label, labels[j].get(work, label))
    return [min(ending.values()) for ending in labels.values()]


# %% [markdown]
# CSPA's duties are the first columns. When pricing finds no more, the master's value is that of the
# relaxation over *all* of $\Omega$: a lower bound on every legal schedule. Before that, no schedule
# can gain more than the least reduced cost on each of its $K$ duties, which is a bound too.


# %%
def generate_columns(crews):
    """The final master, and its value and the lower bound in each round."""
    master = highspy.Highs()
    master.silent()
    for needed in [1] * len(row) + [crews]:
        master.addRow(needed, needed, 0, [], [])
    paths = [duty.tasks for duty in graphcsp.solve(instance, "cspa", crews).duties]
    values, bounds = [], []
    while paths:
        for path in paths:
            rows = [row[task] for task in path] + [len(row)]
            cost = nx.path_weight(graph, path, "cost")
            master.addCol(cost, 0, highspy.kHighsInf, len(rows), rows, [1] * len(rows))
        master.run()
        priced = price(master.getSolution().row_dual)
        values.append(master.getObjectiveValue())
        bounds.append(values[-1] + crews * min(priced)[0])
        paths = [path for reduced_cost, path in priced if reduced_cost < -1e-6]
    return master, values, bounds


master, values, bounds = generate_columns(crews=20)
print(f"{len(values)} rounds and {master.getNumCol()} columns give the bound {values[-1]:g}")

# %% [markdown]
# The relaxation may choose half a duty. Asking for whole ones, from the columns at hand, gives a
# schedule. It is proven optimal only if it meets the bound. Otherwise a better one may need a
# column that was never generated. So the exact method branches, and goes on pricing.

# %%
master.setOptionValue("mip_rel_gap", 0)
for column in range(master.getNumCol()):
    master.changeColIntegrality(column, highspy.HighsVarType.kInteger)
master.run()
print(f"the best schedule from these columns costs {master.getObjectiveValue():g}")
print(graphcsp.solve(instance, "exact", crews=20))

# %%
figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
rounds = range(1, len(values) + 1)
axes.plot(rounds, values, "o-", color="#0072b2", label="value of the master")
axes.plot(rounds, bounds, "^:", color="#009e73", label="lower bound, once it is above 0")
axes.set(xlabel="round", ylabel="cost", xticks=rounds, ylim=(0, 1.1 * values[0]))
axes.set_title("Column generation on csp50 with 20 crews")
axes.legend()
figure.savefig("lesson-6.png", dpi=150)

# %% [markdown]
# ## Exercise
#
# Lesson 4's flow is a lower bound too. What are the two bounds for csp50 with 22 crews? Why can
# this lesson's never be the weaker one?
