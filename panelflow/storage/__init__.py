"""Files on the disk: how they are read, and the rule by which they are written."""
