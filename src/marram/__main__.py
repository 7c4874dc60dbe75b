"""`python -m marram`, for where the `marram` command isn't on the path."""

from marram.cli import start

if __name__ == "__main__":
    start()
