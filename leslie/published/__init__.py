"""The figures that the source papers print, each beside our own computation."""
