"""Maps of plans: shapes, colours, insets and labels."""
