"""Convexity of a cost or of any expression, the rule for renewal-reward ratios, and unimodality."""

from lotproof.symbolic.convexity.judge import Convexity, judge_convexity, judge_convexity_of
from lotproof.symbolic.convexity.level import LevelRule, judge_level_rule
from lotproof.symbolic.convexity.unimodal import judge_unimodality_of

__all__ = [
    "Convexity",
    "LevelRule",
    "judge_convexity",
    "judge_convexity_of",
    "judge_level_rule",
    "judge_unimodality_of",
]
