"""From a result to tables, figures and findings, and through Jinja to HTML and PDF. Imports no JAX."""
