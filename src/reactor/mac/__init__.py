"""MAC protocols, behind the one small interface in `interface`."""
