"""Pictures: six views laid out on a canvas and rendered by Graphviz, the curve, and the report."""
