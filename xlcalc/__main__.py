"""`python -m xlcalc` is the `xlcalc` command, for when that is not on the PATH."""

from xlcalc.cli.main import main

if __name__ == "__main__":
    main()
