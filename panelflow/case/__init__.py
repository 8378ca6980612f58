"""What the user asks for: the case, and its file."""
