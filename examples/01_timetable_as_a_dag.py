# %% [markdown]
# # 1. A timetable as a DAG
#
# A timetable is a list of tasks, each with a start $s_i$ and a finish $f_i$. Where one crew can do
# task $j$ after task $i$, there is an arc from $i$ to $j$, with a cost $c_{ij}$:
#
# $$V = \{\text{tasks}\}, \qquad A \subseteq \{(i, j) : f_i \le s_j\}.$$
#
# Every arc runs forward in time, so there is no cycle: $G = (V, A)$ is a directed acyclic graph.
# One crew's day, a *duty*, is a path. A *schedule* is a set of paths that holds every task once.

# %%
import networkx as nx

import graphcsp

tiny = graphcsp.read("sample:tiny")  # eight tasks and twelve arcs, which later lessons use too

graph = nx.DiGraph(name="tiny")
for task in tiny.tasks:
    graph.add_node(task.id, start=task.start, finish=task.finish)
for i, j, cost in tiny.transitions:
    before, after = tiny.tasks[i], tiny.tasks[j]
    assert before.finish <= after.start
    graph.add_edge(before.id, after.id, cost=cost)

print(graph)
print("in an order in which every arc runs forward:", list(nx.topological_sort(graph)))
print("the most tasks on one path:", nx.dag_longest_path(graph, weight=None))

# %% [markdown]
# graphcsp can hand you the same graph: in networkx, or in igraph, which is the quicker on large
# inputs.

# %%
assert set(tiny.to_networkx().edges) == set(graph.edges)

fast = tiny.to_igraph()
print("acyclic:", fast.is_dag())
print("tasks that must begin a duty:", fast.vs.select(_indegree=0)["name"])
print("tasks that must end one:", fast.vs.select(_outdegree=0)["name"])

# %% [markdown]
# A real timetable lists no arcs. They follow from its rules, such as the shortest gap between two
# tasks and the time that it takes to get from one to the other.

# %%
town = graphcsp.read("sample:town")
print(len(town.tasks), "trips and their rules give", len(town.transitions), "arcs")

# %% [markdown]
# Every function also takes your own graph. Here it is along a time axis, with a schedule that we
# chose by eye coloured over the arcs that it does not use. Is there a cheaper one?

# %%
by_eye = [["1", "4", "8"], ["2", "6"], ["3", "5", "7"]]
graphcsp.draw(graph, "lesson-1.png", view="graph", schedule=by_eye)

# %% [markdown]
# ## Exercise
#
# `graphcsp.read("sample:csp50")` is a benchmark with 50 tasks and 173 arcs. How many paths does
# its graph hold, counting a single task as a path? Count them without listing them: the paths that
# end at a task follow from those that end at its predecessors.
