"""The commands that fit nothing: `check`, `init` and `convert`, and the words of a command line."""
