"""What rows mean together, and which of them are set aside."""
