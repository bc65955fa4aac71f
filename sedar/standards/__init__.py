"""The standard names, thresholds, records and number formats that the other packages share."""
