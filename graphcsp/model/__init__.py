"""The problem and its answers: tasks, rules, instances, schedules and the checker."""
