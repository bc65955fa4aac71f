"""One status and one catch advice from several runs."""
