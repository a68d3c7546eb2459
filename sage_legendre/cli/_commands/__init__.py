"""
The functions that run the commands. The grammar in ``_options`` names one for each command.

Such a function takes the parsed command line, called ``arguments``, and prints its result. It
returns nothing, or else an exit status.
"""
