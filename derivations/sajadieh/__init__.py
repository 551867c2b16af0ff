"""Sajadieh, Akbari Jokar and Modarres (2009): a vendor and a buyer with exponential lead time."""
