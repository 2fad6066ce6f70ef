"""`check`: all that was understood of a case, shown without solving it."""
