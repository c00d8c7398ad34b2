from fesolve.cli.main import main

main()
