"""Forces and wave measures taken from a solved flow."""
