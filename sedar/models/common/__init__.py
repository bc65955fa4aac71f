"""Parts that the age-structured models share. Each declares its parameters and reads their values."""
