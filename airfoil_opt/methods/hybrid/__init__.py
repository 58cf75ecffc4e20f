"""`method: hybrid`: SCA explores, a local search converges on NeuralFoil, and XFoil corrects."""
