"""What the views are made of: a result's rows, their marks and measures, and ways to set them."""
