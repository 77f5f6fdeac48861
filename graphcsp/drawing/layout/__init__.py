"""Where the nodes and arcs of a diagram go: in rows along a time axis, or where dot says."""
