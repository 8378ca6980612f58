"""The planing method: the bottom as a pressure on the linear free surface."""
