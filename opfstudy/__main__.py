from opfstudy.cli import main

main()
