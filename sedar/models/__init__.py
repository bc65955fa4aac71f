"""One package for each model, the protocol that they follow, and the parts that they share."""
