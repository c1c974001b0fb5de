"""The version that results and journals are stamped with."""

__version__ = "0.3.0"
