"""The fewest edits that make a printed formula right.

Each kind of slip (`kinds/`) proposes edits at the nodes of the printed tree. `screen` finds the few, alone or in pairs,
that give the right values at sample points. `search` writes those into the text, reads it back and proves it.
"""

from lotproof.audit.repairs.difference import simplest_difference
from lotproof.audit.repairs.search import Repair, find_repair

__all__ = ["Repair", "find_repair", "simplest_difference"]
