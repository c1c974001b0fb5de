"""Search spaces, Pareto fronts and the engines that search them."""
