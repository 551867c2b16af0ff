"""Sutapa and Widyadana (2014): deteriorating items and random machine unavailability."""
