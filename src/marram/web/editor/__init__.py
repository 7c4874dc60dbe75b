"""Tables and forms over a study's text."""
