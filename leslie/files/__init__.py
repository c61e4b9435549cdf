"""Reading files as people save them, and writing without losing anything."""
