"""Maximum-likelihood estimation from censored lives."""
