"""Questions that take several solves, or none: comparisons, curves, graph structure."""
