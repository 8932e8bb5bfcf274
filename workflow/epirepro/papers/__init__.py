"""A paper's scenarios and figures, as the notebooks use them."""
