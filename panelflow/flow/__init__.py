"""The flow problem on plain arrays, with unit length and speed and the stream along -x."""
