"""MOMIB and the plain bat algorithm, after Li et al. (2024), section 5.2."""
