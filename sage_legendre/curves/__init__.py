"""A user's own curve: its endomorphisms, and GLV."""
