"""Lets `python -m fesolve` run the command line."""

from fesolve.cli.main import main

main()
