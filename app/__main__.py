from opsbond.cli import main

main()
