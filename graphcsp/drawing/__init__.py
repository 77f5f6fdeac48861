"""Pictures: views on a canvas that Graphviz or TikZ renders, charts, and the report."""
