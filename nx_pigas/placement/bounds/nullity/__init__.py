"""The nullity bound by annealing. docs/placement_method.md proves its steps."""
