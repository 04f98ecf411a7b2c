"""One analysis's charts. Start at `curves`, the main one."""
