"""The audit report: its content, its manifest and its pages."""
