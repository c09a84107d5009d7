"""From files as they are published or saved to the standard tables."""
