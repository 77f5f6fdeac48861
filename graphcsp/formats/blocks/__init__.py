"""Vehicle blocks from any input, and out as a table, a workbook, JSON or a copy of the feed."""

from .planning import blocks
from .writing import require_blocks_format, write_blocks

__all__ = ["blocks", "require_blocks_format", "write_blocks"]
