"""The compiled boundary-element engine."""

from typing import Literal

Engine = Literal["fast", "stock"]
