"""Timetables: a row a task, in CSV, TSV, xlsx or a pandas frame."""
