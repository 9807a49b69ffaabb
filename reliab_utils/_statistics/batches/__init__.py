"""Units that come in batches, such as blades on a disk, where each batch has a failure rate of its own."""
