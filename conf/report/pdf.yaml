format: pdf # and HTML
