"""`method: hybrid`: SCA explores, SQP converges on NeuralFoil's derivatives, and XFoil corrects."""
