"""Searches that go by a cost of the caller's own."""
