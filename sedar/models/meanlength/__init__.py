"""Total mortality from mean length, and per-recruit analysis (SEDAR 6, sections 3.1 and 4.2-4.5)."""
