"""The continuous recruitment and effort model of SEDAR 6, section 3.2."""
