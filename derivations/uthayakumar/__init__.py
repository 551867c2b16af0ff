"""Uthayakumar and Ganesh Kumar: imperfect production, normal demand and a lead time that grows with the lot."""
