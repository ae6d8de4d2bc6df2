"""Work in other processes. Nothing here knows of Textual."""
