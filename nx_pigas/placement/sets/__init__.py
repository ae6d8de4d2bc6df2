"""Searches that give sets of dampers, and prove nothing."""
