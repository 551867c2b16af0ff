"""Wee and Widyadana (2013): discrete deliveries, random machine unavailability and lost sales."""
