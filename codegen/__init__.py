"""From an expression to accurate, fast code, and building and loading C."""
