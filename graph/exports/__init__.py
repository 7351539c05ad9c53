"""Lattices that can be taken elsewhere: as files, pandas frames and networkx graphs."""

from graph.exports.files import export
from graph.exports.objects import to_frame, to_networkx

__all__ = ["export", "to_frame", "to_networkx"]
