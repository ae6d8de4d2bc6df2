"""The parts of the screens, and how they are drawn."""
