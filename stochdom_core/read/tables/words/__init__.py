"""What headers and labels mean. The words themselves are all in `vocabulary.toml`."""
