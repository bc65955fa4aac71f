format: html
