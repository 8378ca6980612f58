"""From a case to its results, one speed at a time."""
