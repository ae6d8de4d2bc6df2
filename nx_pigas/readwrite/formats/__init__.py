"""One module a format, each able to say whether a file is its own."""
