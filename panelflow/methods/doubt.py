"""A reason to doubt a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Doubt:
    code: str  # For programs. It stays the same when the wording changes.
    fact: str  # With its value and its threshold. Fit for a client to read.
    advice: str = ""  # What the user of the program can do about it.

    def __str__(self) -> str:
        return f"{self.fact}; {self.advice}" if self.advice else self.fact
