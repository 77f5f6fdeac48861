"""Graphs as files: GraphML, DOT, node-link JSON and edge lists."""
