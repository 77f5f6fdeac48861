"""The formulations as linear programs, in the MPS and LP formats that solvers read."""
