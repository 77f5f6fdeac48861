"""Where tasks are: places, the positions of stops, and the garage."""
