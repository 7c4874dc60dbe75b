"""A Weibull from few failures: priors, the posterior by quadrature, and what groups share."""
