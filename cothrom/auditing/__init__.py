"""Making a report: the comparison search, the assembly and the demo."""
