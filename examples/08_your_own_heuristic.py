# %% [markdown]
# # 8. Your own heuristic against the three methods
#
# A method is a function. It gets an instance and a crew count, and returns a list of task ids for
# each duty. graphcsp times it, checks its schedule, and measures its gap to the best proven bound:
#
# $$\text{gap} = \frac{\text{cost} - \text{bound}}{\text{bound}}.$$
#
# CSPA takes the arcs by cost. Here is another greedy idea, the dispatcher's: take the tasks by
# time, and give each to the crew that reaches it most cheaply and has room for it. If that leaves
# crews to spare, cut the dearest arcs.

# %%
import networkx as nx

import graphcsp


def dispatch(instance, crews):
    graph = instance.to_networkx()
    used = nx.create_empty_copy(graph)
    worked = {}  # by the last task of each crew
    for task in sorted(instance.tasks, key=lambda task: task.start):
        room = instance.rules.max_work - task.work
        able = [i for i in graph.predecessors(task.id) if i in worked and worked[i] <= room]
        last = min(able, key=lambda i: graph[i][task.id]["cost"], default=None)
        worked[task.id] = worked.pop(last, 0) + task.work
        if able:
            used.add_edge(last, task.id)
    dearest_first = sorted(used.edges, key=lambda arc: -graph.edges[arc]["cost"])
    used.remove_edges_from(dearest_first[: max((crews or 0) - len(worked), 0)])
    return [list(nx.dfs_preorder_nodes(used, task)) for task in used if not used.pred[task]]


csp50 = graphcsp.read("sample:csp50")
comparison = graphcsp.compare(csp50, crews=22, methods=["cspa", "flow", "exact", dispatch])
for row in comparison.rows():
    print(f"{row.method:9}{row.status:9} cost {row.cost}, gap {row.gap:.1%}")

# %% [markdown]
# The checker trusts nobody. Tell the same function that there is no limit, and its schedule comes
# back `illegal`, with the reasons.


# %%
def careless(instance, crews):
    return dispatch(instance.with_rules({"max_work": 10_000}), crews)


result = graphcsp.solve(csp50, careless, crews=22)
print(result, *result.violations[:3], sep="\n")

# %% [markdown]
# One instance proves little. A batch compares the methods on many, and sums up by method. Flow is
# left out: its covers are illegal, and the exact method's bound is the better one.

# %%
instances = [graphcsp.generate(40, seed, style="orlib") for seed in range(6)]
done = graphcsp.batch(instances, methods=["cspa", "exact", dispatch], crews=22, workers=1)
print(done.summary())
graphcsp.plot_summary(done.summary(), "lesson-8.png")

# %% [markdown]
# Why does greed lose? Force CSPA's arcs one by one, and solve exactly each time. The rise in the
# optimum is that arc's *regret*. Most arcs have none.

# %%
for mistake in graphcsp.explain(csp50).mistakes:
    print(f"{mistake.tail} → {mistake.head} has regret {mistake.regret}.", mistake.why)

# %% [markdown]
# ## Exercise
#
# Knowing the mistake, can CSPA avoid it? Forbid its first mistake on `sample:csp50`, with
# `forbid=`. How many crews does it need now, and what do they cost?
