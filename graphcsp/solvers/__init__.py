"""The three methods: CSPA, flow and exact."""
