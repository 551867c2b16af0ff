"""lotproof."""
