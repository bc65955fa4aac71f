"""Statistical catch at age, with several stocks, fleets, habitats and seasons (Porch 2004)."""
