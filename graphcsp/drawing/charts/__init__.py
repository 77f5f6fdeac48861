"""Charts, by matplotlib, in the style that the views have."""
