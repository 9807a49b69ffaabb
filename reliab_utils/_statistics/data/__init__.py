"""Life data, and what can be made of them without a model."""
