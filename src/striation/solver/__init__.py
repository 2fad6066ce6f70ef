"""From a case to a life. Nothing here knows a geometry or a law by name."""
