"""The values of `optimizer.method`, behind one interface."""
