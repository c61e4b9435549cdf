"""Studies: read, validate, run, save and reopen. Fish and decisions meet here."""
