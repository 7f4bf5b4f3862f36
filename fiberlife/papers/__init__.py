"""The published inputs of each paper, and the synthetic stand-ins for unpublished data."""
