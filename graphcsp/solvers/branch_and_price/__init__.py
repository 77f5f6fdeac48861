"""The exact method: branch-and-price on set partitioning, with primal heuristics beside it.

Each legal duty is a column, and each task a row that must be covered exactly once.

==============  =========================================================================
``driver``      the way in: the first incumbent, and the ``Result`` at the end
``search``      runs the proof and the heuristics side by side, on the threads of ``jobs``
``proof``       bounds the crews, then solves one crew count after another
``root``        the root node: its LP bound and its primal heuristics
``master``      the LP relaxation, by the augmented Lagrangian method and by simplex
``pricing``     the resource-constrained shortest path problem that finds new columns
``tree``        branching, column enumeration and diving
``heuristics``  large neighbourhood search, restarts, simulated annealing and beam search
``state``       incumbents and bounds
``parameters``  every tuning number
==============  =========================================================================
"""
