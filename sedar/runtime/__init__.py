"""How the work is done: compiled code and its cache, threads, the second process and progress."""
