"""A lecture's slides, made from the built page of its chapter."""

from stochsim.publish.slides._cues import insert_cues, without_cues
from stochsim.publish.slides._deck import Venue, deck, reveal_files

__all__ = ["Venue", "deck", "insert_cues", "reveal_files", "without_cues"]
