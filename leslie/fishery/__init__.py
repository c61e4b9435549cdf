"""The equations of catch and regulation, as pure functions on arrays."""
