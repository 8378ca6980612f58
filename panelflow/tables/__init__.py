"""Tables of numbers, from text or from a spreadsheet."""
