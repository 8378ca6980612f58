"""What towing tanks and systematic series say, beside the solver."""
