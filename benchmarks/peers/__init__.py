"""Other ways to solve the same problems, to measure graphcsp against."""
