from springfe.cli import main

main()
