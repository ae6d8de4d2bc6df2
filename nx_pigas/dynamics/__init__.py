"""The physics: networks with given masses, springs and dampers."""
