"""Pictures and reports, made from saved results."""
