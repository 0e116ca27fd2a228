from brils.cli import main

main(prog_name="brils")
