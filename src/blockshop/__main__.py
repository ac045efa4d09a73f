"""`python -m blockshop`, the same as the `blockshop` command."""

from blockshop.cli import main

if __name__ == "__main__":
    main()
