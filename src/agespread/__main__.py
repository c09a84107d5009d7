from agespread.cli import main

main()
