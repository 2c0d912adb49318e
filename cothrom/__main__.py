"""`python -m cothrom`."""

from cothrom.cli import main

if __name__ == "__main__":
    main()
