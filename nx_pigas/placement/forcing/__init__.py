"""What the searches share: zero forcing that follows changes, and forts."""
