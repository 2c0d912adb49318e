"""Downloads the official boundaries and counts."""

from cothrom.data.cache import cached_boundaries_path

__all__ = ["cached_boundaries_path"]
