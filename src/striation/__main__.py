from striation.cli import main

main()
