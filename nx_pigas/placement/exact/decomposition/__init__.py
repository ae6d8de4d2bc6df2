"""Dynamic programming on a tree decomposition."""
