# %% [markdown]
# # 2. CSPA as edge contraction
#
# A crew may work at most $T$ minutes. CSPA (Lee, 2015) builds duties greedily:
#
# 1. Make each task a node of its own, with work $w_i = f_i - s_i$.
# 2. Sort the arcs by cost.
# 3. Take each arc $i \to j$ in turn, and *contract* it, merging two nodes into one, if
#    $$i \text{ ends a path } P, \qquad j \text{ begins a path } Q, \qquad w(P) + w(Q) \le T.$$
# 4. For more crews than there are paths, cut the dearest contracted arcs.
#
# Each contraction saves one crew. The sort takes $O(m \log m)$, and nothing else takes longer.

# %%
import graphcsp

instance = graphcsp.read("sample:tiny")
graph = instance.to_networkx()

path_of = {task: (task,) for task in graph}
for i, j, _ in sorted(graph.edges(data="cost"), key=lambda arc: arc[2]):
    merged = path_of[i] + path_of[j]
    work = sum(instance.task(task).duration for task in merged)
    if path_of[i][-1] == i and path_of[j][0] == j and work <= instance.rules.max_work:
        path_of.update(dict.fromkeys(merged, merged))

print(sorted(set(path_of.values())))

# %% [markdown]
# `graphcsp.contract` does the same, and keeps a record. Its contracted graph is a networkx graph
# whose nodes are the paths.

# %%
contraction = graphcsp.contract(instance)
assert set(contraction.graph()) == set(path_of.values())

for step in contraction.trace():
    print(f"{step.number:2}. {step}")

more = contraction.crews + 1
print(f"For {more} crews, cut", contraction.cuts(more))

# %% [markdown]
# This is the contracted graph when the limit first refuses an arc. To go through every step in a
# browser, run `graphcsp report sample:tiny -o tiny.html`.
# For slides with a page a step, give `step="all"` and the name of a PDF.

# %%
refusal = next(step for step in contraction.trace() if step.reason == "max_work")
graphcsp.draw(instance, "lesson-2.png", view="contraction", step=refusal.number)

# %% [markdown]
# ## Exercise
#
# On `sample:csp50`, CSPA ends with 20 crews at a cost of 4503. What does its schedule for 25 crews
# cost? Work it out from the trace alone.
