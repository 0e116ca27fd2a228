"""The text layouts of published benchmark sets."""
