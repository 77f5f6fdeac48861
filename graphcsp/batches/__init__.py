"""Many inputs, dates or rule variants in one run."""
