"""What the cards say of the data: their units, and which are uncertainties."""
