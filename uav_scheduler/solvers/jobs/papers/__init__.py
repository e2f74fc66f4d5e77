"""The solvers of Luan et al. (2024): ASFJ, and the genetic algorithm that it is compared with."""
