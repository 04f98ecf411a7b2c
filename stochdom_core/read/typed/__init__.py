"""Text in fields, links and flags: numbers as people type them, forms, and saved analyses."""
