"""`method: cmaes`: CMA-ES on NeuralFoil, corrected by XFoil. It needs no derivatives."""
