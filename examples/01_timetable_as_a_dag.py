# %% [markdown]
# # 1. A timetable as a DAG
#
# A timetable is a list of tasks, each with a start $s_i$ and a finish $f_i$. One crew can do task
# $j$ after task $i$ if the gap between them is neither too short nor too long. That gives a graph:
#
# $$V = \{\text{tasks}\}, \qquad A = \{(i, j) : g_{\min} \le s_j - f_i \le g_{\max}\},
#   \qquad c_{ij} = s_j - f_i.$$
#
# Every arc runs forward in time, so there is no cycle: $G = (V, A)$ is a directed acyclic graph.
# One crew's day, a *duty*, is a path. A *schedule* is a set of paths that holds every task once.

# %%
from itertools import permutations

import networkx as nx

import graphcsp

tasks = graphcsp.read("sample:tiny").tasks
shortest, longest = 10, 150

graph = nx.DiGraph(name="A timetable")
for task in tasks:
    graph.add_node(task.id, start=task.start, finish=task.finish)
for before, after in permutations(tasks, 2):
    gap = after.start - before.finish
    if shortest <= gap <= longest:
        graph.add_edge(before.id, after.id, cost=gap)

print(graph)
print("in an order in which every arc runs forward:", list(nx.topological_sort(graph)))
print("the most tasks on one path:", nx.dag_longest_path(graph, weight=None))

# %% [markdown]
# Given tasks and no arcs, graphcsp derives the same graph from the rules. It hands the graph to
# networkx, or to igraph, which is the quicker on large inputs.

# %%
timetable = graphcsp.Instance(tasks, rules=graphcsp.Rules(min_gap=shortest, max_gap=longest))
assert set(timetable.to_networkx().edges) == set(graph.edges)

fast = timetable.to_igraph()
print("acyclic:", fast.is_dag())
print("tasks that must begin a duty:", fast.vs.select(_indegree=0)["name"])
print("tasks that must end one:", fast.vs.select(_outdegree=0)["name"])

# %% [markdown]
# Every function also takes your own graph. Here it is along a time axis, with one schedule
# coloured over the arcs that it does not use.

# %%
graphcsp.draw(graph, "lesson-1.png", view="graph")

# %% [markdown]
# ## Exercise
#
# `graphcsp.read("sample:csp50")` is a benchmark with 50 tasks and 173 arcs. How many paths does
# its graph hold, counting a single task as a path? Count them without listing them: the paths that
# end at a task follow from those that end at its predecessors.
