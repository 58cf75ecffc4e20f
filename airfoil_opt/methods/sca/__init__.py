"""`method: sca`: the Sine Cosine Algorithm as published, screened by NeuralFoil."""
