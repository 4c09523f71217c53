from reliability_core.cli.main import main

main()
