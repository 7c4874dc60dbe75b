"""`python -m marram`, for where the `marram` command isn't on the path."""

from marram.cli import main

if __name__ == "__main__":
    main()
