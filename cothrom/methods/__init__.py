"""The methods that draw plans, their seeds, and where their runs are carried out."""
