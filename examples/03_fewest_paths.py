# %% [markdown]
# # 3. The fewest paths, by matching
#
# Forget the duty limit for now. How few paths can hold all $n$ tasks, each task once?
#
# Let $x_{ij} = 1$ if $j$ directly follows $i$. A task has at most one successor and one
# predecessor, and each chosen arc saves a path:
#
# $$\min\ n - \sum_{(i,j) \in A} x_{ij} \quad \text{s.t.} \quad
#   \sum_j x_{ij} \le 1 \ \ \forall i, \qquad \sum_i x_{ij} \le 1 \ \ \forall j, \qquad
#   x_{ij} \in \{0, 1\}.$$
#
# That is a maximum matching between two copies of the tasks: "out" and "in".

# %%
import networkx as nx

import graphcsp

instance = graphcsp.read("sample:csp50")
graph = instance.to_networkx()


def count_paths(dag):
    split = nx.Graph((("out", i), ("in", j)) for i, j in dag.edges)
    mates = nx.bipartite.maximum_matching(split, [node for node in split if node[0] == "out"])
    return len(dag) - len(mates) // 2


cover = graphcsp.fewest_paths(instance)
assert len(cover.paths) == count_paths(graph)
print(len(cover.paths), "paths")

# %% [markdown]
# ## Why no fewer?
#
# An *antichain* is a set of tasks of which no two lie on one path, so each needs a crew of its own.
# **Dilworth's theorem** says that the largest antichain is as large as the fewest paths, *if the
# graph is transitive*: if $i \to j \to k$ always comes with $i \to k$.
#
# csp50 is not transitive, and its largest antichain falls short. The theorem holds for its
# transitive closure, in which a crew may pass through a task that another crew does.

# %%
closure = nx.transitive_closure_dag(graph)
print(len(cover.antichain), "tasks in the largest antichain")
print(count_paths(closure), "paths cover the transitive closure")

# %% [markdown]
# The theorems of König and Hall give a certificate that is tight on every DAG. If a set $S$ of
# tasks has only the successors $N(S)$, then at least $|S| - |N(S)|$ of them must end a path, and
#
# $$\text{fewest paths} = \max_{S \subseteq V}\ |S| - |N(S)|.$$

# %%
successors = {j for i in cover.bottleneck for j in graph.successors(i)}
assert len(cover.bottleneck) - len(successors) == len(cover.paths)
print(len(cover.bottleneck), "tasks compete for", len(successors), "successors")

# %% [markdown]
# Here is the bipartite graph of the tiny instance, with a maximum matching and its certificate.
# Follow a thick arc from "out" to "in", find the same task on the left, and go on: that is a path.

# %%
graphcsp.draw(graphcsp.read("sample:tiny").with_rules({}), "lesson-3.png", view="matching")

# %% [markdown]
# ## Exercise
#
# Forbid every arc of csp50 that costs more than 300. How many paths does it need now, and how large
# is its largest antichain?
