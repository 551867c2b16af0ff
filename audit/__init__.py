"""The kinds of claim, running them, verdicts and repairs."""
