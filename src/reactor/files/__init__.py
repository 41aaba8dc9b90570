"""Users' files to validated values, with errors that name the file, the line and the key."""
