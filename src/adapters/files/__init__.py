"""Files as people save them: encodings, tables, cells."""
