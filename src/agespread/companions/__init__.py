"""Related papers, built from the same parts. Nothing outside this package imports them."""
