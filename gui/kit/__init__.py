"""The theme, text and numbers, threads and resources. Nothing here knows the document."""
