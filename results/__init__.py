"""Fields in; spring quantities, formula comparisons, fits, figures and exports out."""
