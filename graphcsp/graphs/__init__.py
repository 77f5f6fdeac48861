"""networkx and igraph views of an instance."""
