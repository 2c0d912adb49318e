"""The plain scorer, which has the last word on every figure."""
