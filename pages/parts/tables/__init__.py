"""A user's table on any page: how it arrives, and how it was read."""
