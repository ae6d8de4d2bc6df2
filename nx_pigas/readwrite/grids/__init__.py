"""The one model of a power grid, and what fills it."""
