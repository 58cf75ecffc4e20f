"""The parts of NeuralFoil's prediction: its inputs, its network, and what it leaves out."""
