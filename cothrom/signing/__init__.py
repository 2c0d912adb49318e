"""Keys, signatures and the attachments of signed PDFs."""
