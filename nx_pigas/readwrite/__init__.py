"""Graph files in, and GraphML out."""
