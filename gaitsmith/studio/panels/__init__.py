"""The controls of each of the page's modes."""
