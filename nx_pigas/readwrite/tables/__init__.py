"""Rows and columns, for edges and for dampers alike."""
