"""The equations of growth, reproduction and survival, as pure functions on arrays."""
