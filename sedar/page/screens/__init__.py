"""A file for each screen. A function that takes a `Visit` answers one address of `app.ROUTES`."""
