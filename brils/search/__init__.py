"""The orchestrator, its parts, and the limits that it runs under."""
