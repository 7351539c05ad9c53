"""Lattices and allocations to take elsewhere: files, pandas frames and networkx graphs."""

from graph.exports.files import export, export_allocation
from graph.exports.objects import allocation_frames, to_frame, to_networkx

__all__ = ["allocation_frames", "export", "export_allocation", "to_frame", "to_networkx"]
