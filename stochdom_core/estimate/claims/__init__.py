"""What may be said, and with what cautions. All of this is ours, not the paper's."""
