"""The catch-free model of Porch, Eklund and Scott (2006), as extended for SEDAR 47."""
