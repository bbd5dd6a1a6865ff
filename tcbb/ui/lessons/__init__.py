"""Four guided walks through real searches."""
