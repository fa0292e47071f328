"""Charts: declared in HoloViews once, then fed plain arrays. No biology lives here."""
