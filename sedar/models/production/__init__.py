"""Surplus production: Schaefer, Fox and Pella-Tomlinson, in continuous time or in yearly steps."""
