"""Workshop rooms: how they are stored, and who may do what in them. Nothing here draws."""
