"""Shapes and hull files. Nothing here knows of speed."""
