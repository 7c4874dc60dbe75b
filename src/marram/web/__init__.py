"""The workbench: the whole job in a browser, on the user's own computer."""
