"""Keys, signatures, and the checking of signed reports."""
