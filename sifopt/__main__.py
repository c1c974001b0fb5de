"""``python -m sifopt``."""

from sifopt.cli import main

if __name__ == "__main__":
    main()
